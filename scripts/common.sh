# shellcheck shell=bash
# Shared by the scripts in this folder.

source_dir=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=$(realpath -m -- "${NGFAULT_BUILD_DIR:-$source_dir/build}")

fail() {
  printf '%s: %s\n' "${0##*/}" "$1" >&2
  exit 1
}

configure() {
  # As a variable, the generator does not clash with that of a folder configured by hand.
  CMAKE_GENERATOR=Ninja cmake -S "$source_dir" -B "$build_dir" "$@"
}

compile() {
  cmake --build "$build_dir" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" "$@"
}

# Configures with the given CMake options, and builds everything.
build() {
  configure "$@"
  compile --target all
}

run_tests() {
  ctest --test-dir "$build_dir" --parallel "$(nproc)" --output-on-failure --no-tests=error
}

# Makes a folder for this sanitizer the build folder: configure_sanitized KIND [CMAKE OPTIONS].
configure_sanitized() {
  build_dir=$build_dir/$1
  configure -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None -DNGFAULT_SANITIZE="$1" "${@:2}"
}

# Clang 14's sanitizers fail to start under the wide address randomization of newer kernels. So
# this starts the script again without it, where that is allowed.
fix_addresses() {
  if [[ -z ${ngfault_fixed_addresses:-} ]] && setarch -R true 2>/dev/null; then
    ngfault_fixed_addresses=1 exec setarch -R "$0" "$@"
  fi
}
