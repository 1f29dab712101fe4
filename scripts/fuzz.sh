#!/usr/bin/env bash
# The long fuzz run: every property test, with more cases and a new seed.
# Usage: fuzz.sh [SCALE [SEED]]. The same two numbers repeat a run.
set -euo pipefail
cd "$(dirname "$0")/.."
bash scripts/setup.sh test

export FUZZ_SCALE=${1:-10} FUZZ_SEED=${2:-$RANDOM}
echo "Scale $FUZZ_SCALE, seed $FUZZ_SEED"
mapfile -t files < <(grep -rlE 'fuzzRuns' test --include='*.test.ts')
exec node_modules/.bin/vitest run --testTimeout 3600000 "${files[@]}"
