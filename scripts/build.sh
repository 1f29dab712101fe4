#!/usr/bin/env bash
# Builds dist/: compiled TypeScript, the files that it reads at run time, and the browser page.
# With --if-stale, does nothing when dist/ was built from the sources as they are.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH="$PWD/node_modules/.bin:$PATH"
# `npm pack` runs this, and scripts read the tarball's name from its stdout.
exec 1>&2

inputs=$(find src scripts/build.sh scripts/bundle.ts tsconfig*.json package*.json -type f ! -name '*.pyc' -print0 | LC_ALL=C sort -z | xargs -0 cksum | cksum)
if [ "${1:-}" = --if-stale ] && [ "$(cat dist/.inputs 2>/dev/null)" = "$inputs" ]; then exit 0; fi

if [ ! -x node_modules/.bin/tsc ]; then
  echo "The build tools are not installed. In a checkout, run: npm ci"
  echo "npm leaves them out when it installs a git URL with --global. Run npm pack GIT_URL, and install that tarball."
  exit 1
fi

echo "Building"
rm -rf dist
# Types are checked by `npm run typecheck`; leaving that out here keeps `npm start` quick.
tsc -p tsconfig.build.json --noCheck
(cd src && find engine server -type f ! -name '*.ts' ! -name '*.pyc' -print0 | xargs -0 -r cp --parents -t ../dist)
tsx scripts/bundle.ts
vite build --config src/web/vite.config.ts --logLevel warn
# Otherwise each GDB that cannot write its own cache compiles the agent again, which takes 30 ms.
if command -v gdb >/dev/null; then
  gdb -nx -batch -ex "python import compileall; compileall.compile_dir('dist/engine/modules/gdbengine/python', quiet=1)" || true
fi
chmod +x dist/server/main.js
echo "$inputs" >dist/.inputs
