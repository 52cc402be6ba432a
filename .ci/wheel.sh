#!/usr/bin/env bash
# Builds the wheel, and installs it in a clean environment. There, without Rust, it follows the tutorial and runs the
# notebook, the example scripts and the package's tests.
# Usage: .ci/wheel.sh [a wheel]. By default one is built in the `dev` profile, which shares its dependencies with the tests.
set -euo pipefail
project=$(realpath "$(dirname "$0")/..")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

if [[ $# == 0 ]]; then (cd "$project" && maturin build --profile dev --out "$folder"); else cp "$1" "$folder"; fi
cd "$folder"
python3 -m venv environment
environment/bin/pip install --quiet --no-index ./*.whl
export PATH="$folder/environment/bin:/usr/bin:/bin"
unset "${!TOUCHDOWN_@}"
python "$project/.ci/tutorial.py" environment/bin/touchdown
# It needs none of its extras to solve.
python -c 'import json, sys, touchdown; assert touchdown.solve(json.load(open(sys.argv[1])))["runs"]' "$project/examples/rectangle.json"

pip install --quiet "$(echo ./*.whl)[all]" --constraint "$project/.ci/requirements.txt" --requirement "$project/tests/python/requirements.txt"
cp "$project/examples/switch.ipynb" .
jupyter execute --timeout 600 switch.ipynb
python "$project/examples/plot_circuit.py" circuit.png
pytest --quiet -p no:cacheprovider "$project/tests/python"
