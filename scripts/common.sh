# shellcheck shell=bash
# What the scripts share. It changes to the project's folder.

cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." || exit

jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)}

# configure PRESET [CMAKE_OPTION...]
configure() {
  cmake --log-level=WARNING --preset "$@" >/dev/null && return
  cat >&2 <<'END'

The build could not be set up. docs/install.md lists what it needs, and the names of the packages
on Debian, Fedora and Arch.
END
  exit 1
}

# build PRESET TARGET
build() {
  cmake --build --preset "$1" --target "$2" --parallel "$jobs"
}

# Into build/npm, and again whenever their lock file changes.
install_npm_packages() {
  mkdir -p build/npm
  cp scripts/npm/* build/npm
  cmp -s build/npm/package-lock.json build/npm/node_modules/installed.json && return
  npm ci --prefix build/npm --ignore-scripts --no-audit --no-fund >&2
  cp build/npm/package-lock.json build/npm/node_modules/installed.json
}
