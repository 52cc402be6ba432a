#!/usr/bin/env bash
# Runs a command beside a throw-away PostgreSQL on loopback that speaks only TLS. The command gets its URL in
# TOUCHDOWN_TEST_POSTGRES, and in TOUCHDOWN_TEST_RESTART a shell command that crashes and restarts it.
set -euo pipefail

if ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || ! command -v openssl >/dev/null; then
    apt-get update --quiet
    DEBIAN_FRONTEND=noninteractive apt-get install --yes --quiet postgresql openssl
fi
bin=$(dirname "$(compgen -G '/usr/lib/postgresql/*/bin/initdb' | sort --version-sort | tail -n 1)")
folder=$(mktemp --directory)
port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')

openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -keyout "$folder/key" -out "$folder/certificate" \
    -addext subjectAltName=DNS:localhost -addext basicConstraints=critical,CA:FALSE 2>/dev/null
# An authority that has not signed it.
openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=other -keyout /dev/null -out "$folder/certificate.other" 2>/dev/null
# Two that libpq takes unless it is told to check: one of X.509 version 1, and an authority's own.
openssl req -new -key "$folder/key" -subj /CN=localhost 2>/dev/null |
    openssl x509 -req -signkey "$folder/key" -days 1 -out "$folder/certificate.version_1" 2>/dev/null
openssl req -x509 -key "$folder/key" -days 1 -subj /CN=localhost -out "$folder/certificate.authority" 2>/dev/null
chmod 600 "$folder/key"
# PostgreSQL refuses to run as root.
as_owner="env --chdir=$folder"
if [[ $EUID == 0 ]]; then
    chown --recursive postgres "$folder"
    as_owner="runuser --user postgres -- $as_owner"
fi
control="$as_owner $bin/pg_ctl --silent --wait --pgdata $folder/data --log $folder/log"
trap '$control stop --mode immediate || true; rm -rf "$folder"' EXIT

$as_owner "$bin/initdb" --username postgres --encoding UTF8 --no-sync "$folder/data" >/dev/null 2>&1
echo 'hostssl all all 127.0.0.1/32 trust' >"$folder/data/pg_hba.conf"
cat >>"$folder/data/postgresql.conf" <<SETTINGS
listen_addresses = '127.0.0.1'
port = $port
unix_socket_directories = ''
ssl = on
ssl_cert_file = '$folder/certificate'
ssl_key_file = '$folder/key'
SETTINGS
$control start

export TOUCHDOWN_TEST_POSTGRES="postgres://postgres@localhost:$port/postgres?sslmode=verify-full&sslrootcert=$folder/certificate"
export TOUCHDOWN_TEST_RESTART="$control restart --mode immediate"
"$@"
