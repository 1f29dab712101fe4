#!/usr/bin/env bash
# Installs the last commit from this repository's git URL, outside the checkout, and debugs a program with it.
set -euo pipefail
cd "$(dirname "$0")/.."
bash scripts/setup.sh example

scratch=$(mktemp -d)
server=
clean_up() {
  if [ -n "$server" ]; then kill "$server" || true; fi
  wait
  rm -rf "$scratch"
}
trap clean_up EXIT

url="git+file://$PWD#$(git rev-parse HEAD)"
(cd "$scratch" && echo '{}' >package.json && npm install --prefer-offline --no-audit --no-fund "$url")

(cd "$scratch" && exec env -u VARWALK_TOKEN node_modules/.bin/varwalk serve --port 0 --log-level warn >out) &
server=$!
node_modules/.bin/tsx scripts/try-server.ts "$(bash scripts/ready-link.sh "$scratch/out" "$server")"
