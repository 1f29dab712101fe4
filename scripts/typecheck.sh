#!/usr/bin/env bash
# Type-checks the source: TypeScript for Node, TypeScript for the browser, and the Python inside the debuggers.
set -euo pipefail
cd "$(dirname "$0")/.."
bash scripts/setup.sh check
PATH="$PWD/node_modules/.bin:$PATH"

tsc -p tsconfig.json
if [ -f src/web/tsconfig.json ]; then tsc -p src/web/tsconfig.json; fi
for folder in src/engine/modules/*/python; do /usr/bin/python3 -m mypy "$folder"; done
