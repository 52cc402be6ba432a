#!/usr/bin/env bash
# Runs UM-Bridge's Python client and the example scripts against a server on loopback that needs a token, has meshio read
# a field, and sends files from KLayout and gdstk.
# Usage: .ci/clients.sh target/debug/touchdown
set -euo pipefail
binary=$(realpath "${1:?give the path of the touchdown binary}")
project=$(realpath "$(dirname "$0")/..")
folder=$(mktemp -d)
server=
trap '[ -z "$server" ] || { kill "$server"; wait "$server"; } || true; rm -rf "$folder"' EXIT
cd "$folder"
unset "${!TOUCHDOWN_@}"
export no_proxy=127.0.0.1 NO_PROXY=127.0.0.1

token=$("$binary" token create tester)
mkfifo announcement
RUST_LOG=error "$binary" serve --listen 127.0.0.1:0 >announcement &
server=$!
read -r _ _ url <announcement

timeout 300 python3 "$project/.ci/umbridge_client.py" "http://tester:$token@${url#http://}/umbridge"
export PYTHONPATH=$project/python
for script in plot_sweep plot_pull_in; do
    TOUCHDOWN_TOKEN=$token timeout 300 python3 "$project/examples/$script.py" --server "$url" --out "$script.png"
    test -s "$script.png"
done
TOUCHDOWN_TOKEN=$token timeout 300 python3 "$project/.ci/layout_tools.py" "$url"
"$binary" solve "$project/examples/rectangle.json" --out rectangle >/dev/null
python3 -c 'import glob, meshio; assert meshio.read(glob.glob("rectangle/**/*.vtu", recursive=True)[0]).point_data["u"].min() < -0.9'
echo "Every client works."
