#!/usr/bin/env bash
# Gets a checkout ready for one purpose: system packages, npm packages, and a fresh build.
# Usage: setup.sh build|run|example|bench|test|quick|check|image. Does nothing that is already done; speaks on stderr only.
set -euo pipefail
cd "$(dirname "$0")/.."
exec 1>&2
purpose=${1:?usage: setup.sh build|run|example|bench|test|quick|check|image}

if ! node -e 'const [a, b] = process.versions.node.split(".").map(Number); process.exit(a * 1000 + b >= 20019 ? 0 : 1)'; then
  echo "varwalk needs Node 20.19 or later; this is $(node --version)."
  exit 1
fi

missing=()
has() { command -v "$1" >/dev/null; }
has_module() { /usr/bin/python3 -c "import importlib.util as u, sys; sys.exit(not u.find_spec('$1'))" 2>/dev/null; }
has_package() { [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ] || ! has dpkg-query; }
# need PACKAGE CHECK...: the Debian package that makes the check pass.
need() { "${@:2}" || missing+=("$1"); }
links_32_bit() { echo 'int main() {}' | g++ -m32 -x c++ -include string - -o /dev/null 2>/dev/null; }

case "$purpose" in
  build) ;;
  run) need gdb has "${VARWALK_GDB:-gdb}" ;;
  example)
    need gdb has "${VARWALK_GDB:-gdb}"
    need g++ has g++
    ;;
  bench)
    need gdb has gdb
    need gdbserver has gdbserver
    need g++ has g++
    need python3-drgn has_module drgn
    need elfutils has eu-stack
    need python3.11-dbg has python3.11d
    ;;
  test | quick)
    need gdb has gdb
    need gdbserver has gdbserver
    need g++ has g++
    need g++-multilib links_32_bit
    need qemu-user has qemu-i386
    need python3-gi has_module gi
    need python3-debugpy has_module debugpy
    need rustc test -x /usr/bin/rustc
    need rust-gdb test -x /usr/bin/rust-gdb
    need lldb-19 has lldb-dap-19
    need delve has dlv
    need golang-go has go
    need chromium has chromium
    need fonts-dejavu-core test -d /usr/share/fonts/truetype/dejavu
    need nginx-light test -x /usr/sbin/nginx
    need openssl has openssl
    need gfortran has gfortran
    need clang has clang++
    need python3.11-dbg has python3.11d
    # The libraries that the built-in views are tried on.
    need pkg-config has pkg-config
    need protobuf-compiler has protoc
    for library in libc++-dev libc++abi-dev qtbase5-dev qt6-base-dev libglib2.0-dev libboost-dev libabsl-dev \
      libeigen3-dev nlohmann-json3-dev libprotobuf-dev; do
      need "$library" has_package "$library"
    done
    ;;
  check)
    need flake8 has_module flake8
    need mypy has_module mypy
    need shellcheck has shellcheck
    ;;
  image)
    need buildah has buildah
    need debootstrap test -x /usr/sbin/debootstrap
    need g++ has g++
    ;;
  *)
    echo "setup.sh: unknown purpose '$purpose'; use build, run, example, bench, test, quick, check or image."
    exit 2
    ;;
esac

if [ ${#missing[@]} -gt 0 ]; then
  if [ "$(id -u)" = 0 ] && has apt-get; then
    echo "Installing ${missing[*]}"
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
  else
    echo "Some system packages are missing. On Debian or Ubuntu this installs them:"
    echo "  sudo apt-get install ${missing[*]}"
    exit 1
  fi
fi

lock=$(cksum <package-lock.json)
if [ "$(cat node_modules/.varwalk-lock 2>/dev/null)" != "$lock" ]; then
  npm ci --include=dev --ignore-scripts --no-audit --no-fund
  echo "$lock" >node_modules/.varwalk-lock
fi

if [ "$purpose" = test ] && [ ! -d test/memlab/node_modules/@memlab/heap-analysis ]; then
  npm ci --prefix test/memlab --ignore-scripts --no-audit --no-fund
fi

case "$purpose" in run | example | bench | test) bash scripts/build.sh --if-stale ;; esac
