#!/usr/bin/env bash
# Checks the dashboard's types, lints and format, then drives it in Chromium against a server on loopback.
# Usage: .ci/dashboard.sh target/debug/touchdown
set -euo pipefail
BINARY=$(realpath "${1:?give the path of the touchdown binary}")
export BINARY
cd "$(dirname "$0")/.."

if ! command -v chromium >/dev/null; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-liberation
fi
npm ci --prefix tests/dashboard --no-audit --no-fund
export PATH="$PWD/tests/dashboard/node_modules/.bin:$PATH"

sources=(src/service/dashboard/assets tests/dashboard/*.js)
tsc --project tests/dashboard
oxlint --config tests/dashboard/.oxlintrc.json --deny-warnings "${sources[@]}"
prettier --print-width 120 --check "${sources[@]}"
# The lists and the sign-in are tested on PostgreSQL too.
.ci/postgres.sh node --test --test-concurrency 1 tests/dashboard/*.test.js
