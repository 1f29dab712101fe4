#!/usr/bin/env bash
# Makes a stand-in for the Node image, for a machine that cannot pull one: a minimal Debian from this
# machine's apt mirror, with this machine's Node and npm. Needs root. Usage: stand-in-base.sh IMAGE
set -euo pipefail
image=${1:?usage: stand-in-base.sh IMAGE}
suite=bookworm

# shellcheck disable=SC2016 # apt fills in the field
mirror=$(apt-get indextargets --format '$(REPO_URI)' "Codename: $suite" 'Origin: Debian' | sed -n 1p)
if [ -z "$mirror" ]; then
  echo "apt knows no mirror of Debian $suite. Run apt-get update, or set BASE_IMAGE to an image that is here." >&2
  exit 1
fi

root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"
/usr/sbin/debootstrap --variant=minbase --include=libatomic1 "$suite" "$root" "$mirror" >/dev/null
rm -rf "$root"/var/cache/apt/archives/*.deb "$root"/var/lib/apt/lists/*

install -D "$(node -p process.execPath)" "$root/usr/local/bin/node"
mkdir -p "$root/usr/local/lib/node_modules"
cp -aL "$(dirname "$(readlink -f "$(command -v npm)")")/.." "$root/usr/local/lib/node_modules/npm"
ln -s ../lib/node_modules/npm/bin/npm-cli.js "$root/usr/local/bin/npm"

container=$(buildah from scratch)
buildah add --quiet "$container" "$root" /
buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container"
buildah commit --quiet --rm --format docker "$container" "$image"
