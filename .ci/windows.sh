#!/usr/bin/env bash
# Checks that the program compiles for Windows. With --run, also builds it, and solves and serves under Wine.
set -euo pipefail
cd "$(dirname "$0")/.."
target=x86_64-pc-windows-gnu

need() {
    command -v "$1" >/dev/null && return
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${@:2}"
}

rustup target add "$target"
need x86_64-w64-mingw32-gcc gcc-mingw-w64-x86-64-win32
cargo check --locked --target "$target"
[[ ${1:-} == --run ]] || exit 0

need wine wine wine64
cargo build --locked --target "$target"
folder=$(mktemp -d)
export WINEPREFIX="$folder/wine" WINEDEBUG=-all
trap 'wineserver --kill || true; rm -rf "$folder"' EXIT
cp "target/$target/debug/touchdown.exe" examples/relay.json "$folder"
cd "$folder"
wine touchdown.exe solve relay.json --out relay | grep "Release voltage"
wine touchdown.exe serve --listen 127.0.0.1:0 >address &
timeout 60 bash -c 'until grep -q listening address; do sleep 0.2; done'
wine touchdown.exe submit relay.json --wait --server "$(grep -o 'http://[0-9.:]*' address)" | grep "Release voltage"
wine touchdown.exe backup copy.db
