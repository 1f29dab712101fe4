#!/usr/bin/env bash
# Sets up and runs the benchmark. Its tables go to stdout, as docs/performance.md has them.
set -euo pipefail
cd "$(dirname "$0")/.."
bash scripts/setup.sh bench
if [ ! -d bench/node_modules/cdt-gdb-adapter ]; then npm ci --prefix bench --ignore-scripts --no-audit --no-fund >&2; fi
# It would slow the other contenders' GDB, which then writes a byte at a time.
unset PYTHONUNBUFFERED
exec node_modules/.bin/tsx bench/main.ts "$@"
