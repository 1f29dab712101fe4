#!/usr/bin/env bash
# Sets up and runs the load tests, on loopback. Their table goes to stdout, as docs/reliability.md has it.
# Usage: run.sh [stepping] [sockets] [cycles] [flood]; all of them by default.
set -euo pipefail
cd "$(dirname "$0")/../.."
bash scripts/setup.sh example
exec timeout 1800 node_modules/.bin/tsx bench/load/main.ts "$@"
