#!/usr/bin/env bash
# Builds dist/: compiled TypeScript, the files that it reads at run time, and the browser page.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH="$PWD/node_modules/.bin:$PATH"

rm -rf dist
# Types are checked by `npm run typecheck`; leaving that out here keeps `npm start` quick.
tsc -p tsconfig.build.json --noCheck
(cd src && find engine server -type f ! -name '*.ts' ! -name '*.pyc' -print0 | xargs -0 -r cp --parents -t ../dist)
if [ -f src/web/vite.config.ts ]; then vite build --config src/web/vite.config.ts --logLevel warn; fi
chmod +x dist/server/main.js
