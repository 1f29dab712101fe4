#!/usr/bin/env bash
# Lints all code, tests too, and checks that imports point one way.
set -euo pipefail
cd "$(dirname "$0")/.."
bash scripts/setup.sh check
PATH="$PWD/node_modules/.bin:$PATH"

sources() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

biome check --error-on-warnings .
depcruise src
sources '*.py' | xargs -0 -r /usr/bin/python3 -m flake8
sources '*.sh' .ci/run | xargs -0 -r shellcheck
