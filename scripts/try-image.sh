#!/usr/bin/env bash
# Builds the container image with buildah, with no daemon and no pull, and debugs programs inside it.
# Needs root. BASE_IMAGE names a base that is already here; without it a stand-in is made, once.
set -euo pipefail
cd "$(dirname "$0")/.."
bash scripts/setup.sh image

base=${BASE_IMAGE:-localhost/varwalk-stand-in}
image=localhost/varwalk
if [ -z "${BASE_IMAGE:-}" ] && ! buildah inspect --type image "$base" >/dev/null 2>&1; then
  bash scripts/stand-in-base.sh "$base"
fi

options=(--isolation chroot --pull-never --layers --format docker --build-arg "BASE_IMAGE=$base")
ca=${NODE_EXTRA_CA_CERTS:-$(npm config get cafile)}
if [ -f "$ca" ]; then options+=(--secret "id=ca,src=$ca"); fi
buildah bud "${options[@]}" --tag "$image" .

scratch=$(mktemp -d)
chmod 755 "$scratch"
container=$(buildah from --pull-never "$image")
# The server's init, which buildah does not pass signals to.
init=
clean_up() {
  if [ -n "$init" ]; then kill "$init" || true; fi
  wait
  buildah rm "$container" >/dev/null
  rm -rf "$scratch"
}
trap clean_up EXIT

# `buildah run` ignores these parts of the image, so they are read from it.
configured() { buildah inspect --type image --format "{{range .Docker.Config.$1}}{{println .}}{{end}}" "$image" | grep .; }
mapfile -t entrypoint < <(configured Entrypoint)
mapfile -t command < <(configured Cmd)
mapfile -t health_check < <(configured Healthcheck.Test | tail -n +2)
inside() { buildah run --isolation chroot --volume "$scratch:/work:ro" "$@"; }
expect() {
  if [ "$2" != "$3" ]; then
    echo "$1 should be \"$2\", and is \"$3\"." >&2
    exit 1
  fi
  echo "$1: $3"
}

expect "The user" 10001 "$(inside "$container" id -u)"
expect "The compiler" none "$(inside "$container" sh -c 'command -v g++ || echo none')"
inside "$container" "${entrypoint[@]}" doctor

# A std::tuple shows these children only through libstdc++'s printers.
g++ -g -std=c++17 test/programs/ship/printed.cc -o "$scratch/printed"
expect "A printed value" '42' "$(inside "$container" "${entrypoint[@]}" dump ./printed --at ready --frame 1 pair </dev/null |
  sed -n 's/^  \[[01]\] = \([0-9]*\) .*/\1/p')"

inside --env VARWALK_PORT=0 --env VARWALK_LOG_LEVEL=warn "$container" \
  sh -c 'echo "init $$"; exec "$@"' sh "${entrypoint[@]}" "${command[@]}" >"$scratch/out" </dev/null &
server=$!
link=$(bash scripts/ready-link.sh "$scratch/out" "$server")
init=$(sed -n 's/^init //p' "$scratch/out")
port=$(node -p 'new URL(process.argv[1]).port' "$link")
node_modules/.bin/tsx scripts/try-server.ts "$link"

healthy() { inside --env "VARWALK_PORT=$port" "$container" "${health_check[@]}" >/dev/null 2>&1 && echo passes || echo fails; }
expect "The health check" passes "$(healthy)"
kill "$init"
init=
status=0
wait "$server" || status=$?
expect "The exit code after SIGTERM" 0 "$status"
expect "The health check with no server" fails "$(healthy)"
echo "The image works: $image"
