# shellcheck shell=bash
# What the scripts share. It changes to the project's folder.

cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." || exit

jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)}

# configure PRESET [CMAKE_OPTION...]
configure() {
  cmake --log-level=WARNING --preset "$@" >/dev/null && return
  cat >&2 <<'END'

The build could not be set up. It needs a C++20 compiler (GCC 12 or later), CMake 3.25, Ninja,
Eigen 3.4, fmt 9, yaml-cpp, SUNDIALS 6 with CVODES, SuiteSparse, Spectra, Boost.Program_options
and nlohmann-json. The tests also need Catch2 2.13 and Python 3.10.
  Fedora: dnf install gcc-c++ cmake ninja-build eigen3-devel fmt-devel yaml-cpp-devel \
            sundials-devel boost-devel json-devel catch2-devel
  Arch:   pacman -S gcc cmake ninja eigen fmt yaml-cpp sundials boost nlohmann-json
END
  exit 1
}

# build PRESET TARGET
build() {
  cmake --build --preset "$1" --target "$2" --parallel "$jobs"
}
