# shellcheck shell=bash
# Installing and building, for the scripts of this folder, which source this file.
#
#   DEAL_II_DIR                  your own deal.II, instead of Debian's
#   HELICITY_MHD_BUILD_DIR       where to build, instead of build/
#   CMAKE_BUILD_PARALLEL_LEVEL   how many compilers to run at once

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=${HELICITY_MHD_BUILD_DIR:-$source_dir/build}

say() {
  printf '%s\n' "$*" >&2
}

fail() {
  say "$(basename "$0"): $*"
  exit 1
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) && return
  say "$output"
  return 1
}

is_installed() {
  dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

# Where there is no apt this does nothing, and CMake names what is missing.
install_packages() {
  command -v apt-get >/dev/null || return 0
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  say "Installing ${missing[*]}"
  if ((EUID != 0)); then
    sudo true || fail "that needs root. Have this run: apt-get install ${missing[*]}"
    apt=(sudo "${apt[@]}")
  fi
  # One unreachable source among several is no reason to stop.
  quietly "${apt[@]}" update || true
  quietly "${apt[@]}" install --yes --no-install-recommends --no-remove "${missing[@]}" ||
    fail "the packages could not be installed"
}

dependencies=(g++ cmake ninja-build ccache)
if [[ -z ${DEAL_II_DIR:-} ]]; then
  dependencies+=(libdeal.ii-dev libfmt-dev libhypre-dev zlib1g-dev mpi-default-bin
    libhdf5-mpi-dev libmumps-dev libnetcdf-dev)
  # MUMPS is many times slower with the reference BLAS. The ranks already use all cores.
  dependencies+=(libopenblas0-serial)
fi
# For contrib/plot. ParaView brings its own VTK module, which conflicts with the plain one.
dependencies+=(python3-matplotlib python3-netcdf4 python3-numpy)
is_installed python3-paraview || dependencies+=(python3-vtk9)
# For the FITS and MATLAB files of contrib/convert_field.
dependencies+=(python3-astropy python3-scipy)

# One compiler for each core, as far as the memory goes: a file that uses deal.II takes about 2 GB.
count_jobs() {
  local kilobytes limit jobs
  kilobytes=$(awk '/^MemAvailable:/ { print $2 }' /proc/meminfo)
  limit=$(cat /sys/fs/cgroup/memory.max 2>/dev/null || true)
  if [[ $limit =~ ^[0-9]+$ ]] && ((limit / 1024 < kilobytes)); then
    kilobytes=$((limit / 1024))
  fi
  jobs=$((kilobytes / 2500000))
  ((jobs <= $(nproc))) || jobs=$(nproc)
  echo $((jobs > 0 ? jobs : 1))
}

# Arguments go to CMake. A build directory that exists keeps its generator and its options.
configure() {
  local generator=()
  if [[ ! -e $build_dir/CMakeCache.txt ]] && command -v ninja >/dev/null; then
    generator=(-G Ninja)
  fi
  quietly cmake -S "$source_dir" -B "$build_dir" "${generator[@]}" "$@" ||
    fail "CMake could not configure $build_dir"
}

# build TARGET [CMAKE_OPTION...]
build() {
  local target=$1
  shift
  mkdir -p "$build_dir"
  # Runs that start together must not build at the same time. Standard output is left to the
  # program, so that --print-parameters can be redirected.
  (
    flock 9 || true
    configure "$@"
    cmake --build "$build_dir" --target "$target" \
      --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(count_jobs)}" >&2 || fail "the build failed"
  ) 9>"$build_dir/build.lock"
}
