# shellcheck shell=bash
# Shared by the scripts in this folder.

source_dir=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=$(realpath -m -- "${NGFAULT_BUILD_DIR:-$source_dir/build}")

fail() {
  printf '%s: %s\n' "${0##*/}" "$1" >&2
  exit 1
}

# Configures with the given CMake options, and builds everything.
build() {
  # As a variable, the generator does not clash with that of a folder configured by hand.
  CMAKE_GENERATOR=Ninja cmake -S "$source_dir" -B "$build_dir" "$@"
  cmake --build "$build_dir" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
}
