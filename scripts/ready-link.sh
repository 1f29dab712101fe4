#!/usr/bin/env bash
# Waits for a server to write its ready line to a file, and prints the link. Usage: ready-link.sh FILE PID
set -euo pipefail
for _ in $(seq 600); do
  if grep -s -m 1 -o 'https\?://.*' "$1"; then exit 0; fi
  kill -0 "$2" 2>/dev/null || break
  sleep 0.1
done
echo "The server did not become ready." >&2
exit 1
