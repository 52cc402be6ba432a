#!/usr/bin/env bash
# Tests a server on loopback against its OpenAPI document with generated requests.
# Usage: .ci/schemathesis.sh target/debug/touchdown
set -euo pipefail
binary=$(realpath "${1:?give the path of the touchdown binary}")
folder=$(mktemp -d)
server=
trap '[ -z "$server" ] || { kill "$server"; wait "$server"; } || true; rm -rf "$folder"' EXIT
cd "$folder"
unset "${!TOUCHDOWN_@}"
export no_proxy=127.0.0.1 NO_PROXY=127.0.0.1

authorization="Authorization: Bearer $("$binary" token create tester)"
mkfifo announcement
serve() {
    RUST_LOG=error "$binary" serve --listen 127.0.0.1:0 --workers 1 --max-run-seconds 5 "$@" >announcement &
    server=$!
    read -r _ _ url <announcement
}
serve --max-wait 0.05s

# A finished job gives the routes for results something to return, and an event stream that ends.
request='{"geometry": {"outer": {"circle": {"radius": 1}}}, "epsilon": [0.1, 1], "snapshots": [0.1]}'
call() { curl --silent --show-error --fail --max-time 60 --header "$authorization" "$@"; }
job=$(call --data "$request" "$url/v1/jobs" | python3 -c 'import json, sys; print(json.load(sys.stdin)["id"])')
call "$url/v1/jobs/$job/events" | grep '"status":"succeeded"' >/dev/null

# No schema can say that edges must not cross, so a request that fits it may still be refused.
check() {
    schemathesis "$@" "$url/openapi.json" --header "$authorization" --seed 1 --generation-database none \
        --checks all --exclude-checks positive_data_acceptance --request-timeout 30
}

printf '[parameters]\n"path.id" = "%s"\n"path.index" = 0\n"path.bias" = 0\n' "$job" >finished-job.toml
check --config-file finished-job.toml run --include-path-regex '\{id\}' --exclude-method DELETE \
    --phases coverage,fuzzing --max-examples 20

# The events of a generated job could go on for hours.
check run --exclude-path-regex '/(events|Evaluate)$' --max-examples 100

# An evaluation holds its reply until it is solved, so it needs a server that waits, and an empty queue.
kill "$server"
wait "$server"
authorization="Authorization: Bearer $("$binary" token create tester --database sqlite://evaluations.db)"
serve --max-wait 25s --database sqlite://evaluations.db
check run --include-path-regex '/Evaluate$' --max-examples 100
