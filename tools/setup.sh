# Sourced by the project's scripts: installs what is missing, and builds.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

program_packages=(
  g++ cmake make ninja-build pkg-config
  libboost-dev libcli11-dev libcsv-dev libeigen3-dev libfmt-dev libhdf5-dev libhwy-dev
  libmagic-dev libmuparser-dev libopenmpi-dev librandom123-dev libtbb-dev libtomlplusplus-dev libxxhash-dev
  libzstd-dev nlohmann-json3-dev openmpi-bin python3 python3-h5py python3-matplotlib python3-numpy
  zlib1g-dev)
module_packages=(pybind11-dev python3-cloudpickle python3-dev python3-tqdm)
wheel_packages=(python3-dev python3-venv)
test_packages=(
  dpkg-dev file git hdf5-tools libgmock-dev libgtest-dev librapidcheck-dev locales python3-distributed
  python3-h5netcdf python3-ipykernel python3-joblib python3-mpi4py python3-nbclient python3-pandas
  python3-pytest python3-scipy python3-xarray time "${module_packages[@]}" "${wheel_packages[@]}")
bench_packages=(libbenchmark-dev "${module_packages[@]}")
site_packages=(furo python3-h5py python3-matplotlib python3-myst-parser python3-sphinx)
latex_packages=(texlive-latex-recommended)  # without it, the test that compiles tables is skipped
lint_packages=(clang clang-format clang-tidy flake8 libclang-rt-dev mypy)

cores=$(nproc)

is_debian_12() {
  [ -r /etc/os-release ] && (. /etc/os-release && [ "${ID:-} ${VERSION_ID:-}" = "debian 12" ])
}

# need PACKAGE...
need() {
  if ! is_debian_12; then
    echo "This is not Debian 12, so nothing is installed for you." >&2
    echo "You need your system's equivalents of: $*" >&2
    return
  fi
  local package missing=() sudo=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" != 0 ]; then
    command -v sudo >/dev/null || { echo "Ask root to install: ${missing[*]}" >&2; exit 1; }
    sudo=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  local apt=("${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  "${apt[@]}" update
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}"
}

# configure FOLDER [CMAKE_OPTION...]
configure() {
  local folder=$1 generator=()
  shift
  # A folder that is already configured keeps its generator.
  if [ ! -e "$folder/CMakeCache.txt" ] && command -v ninja >/dev/null; then
    generator=(-G Ninja)
  fi
  cmake -S . -B "$folder" --log-level=WARNING "${generator[@]}" "$@"
}

# build FOLDER [TARGET...]
build() {
  cmake --build "$1" --parallel "$cores" ${2:+--target "${@:2}"}
}

# add_numba FOLDER: puts Numba beside the package that is built there. It comes
# from PyPI, since Debian's Numba can draw only uniform numbers from a Generator.
add_numba() {
  local python package venv=$PWD/$1/numba-venv
  [ ! -e "$1/python/numba" ] || return 0
  python=$(sed -n 's/^_Python_EXECUTABLE:INTERNAL=//p' "$1/CMakeCache.txt")
  echo "Installing Numba into $1" >&2
  "$python" -m venv --system-site-packages "$venv"
  # Numba does not start beside Debian's older coverage.
  "$venv/bin/python" -m pip install --quiet --disable-pip-version-check 'coverage>=7.6.1' \
    'numba>=0.68' "numpy==$("$python" -c 'import numpy; print(numpy.__version__)')"
  for package in coverage llvmlite numba; do
    ln -sfn "$("$venv/bin/python" -c "import $package; print($package.__path__[0])")" \
      "$1/python/$package"
  done
}

# Leaves the whole package in build/python, for in_python.
build_python_package() {
  need "${program_packages[@]}" "${module_packages[@]}" python3-pandas
  configure build -DCONTRACTLAB_PYTHON=ON
  build build contractlab contractlab_python
}

# in_python ARGUMENT...: the Python that the package was built for.
in_python() {
  PYTHONPATH=build/python "$(sed -n 's/^_Python_EXECUTABLE:INTERNAL=//p' build/CMakeCache.txt)" -B "$@"
}

# stage TITLE COMMAND...: runs it, and prints how long it took.
stage() {
  local title=$1 start=$SECONDS
  shift
  echo "== $title"
  "$@"
  echo "== $title took $(((SECONDS - start) / 60)) min $(((SECONDS - start) % 60)) s"
}

# run_tests FOLDER [CTEST_OPTION...]
run_tests() {
  ctest --test-dir "$1" --parallel "$cores" --output-on-failure --no-tests=error "${@:2}"
}

# Leaves AddressSanitizer's and UndefinedBehaviorSanitizer's build in build-sanitize.
build_sanitized() {
  configure build-sanitize -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_CXX_FLAGS=-O1 -DCONTRACTLAB_PRECOMPILE=ON -DCONTRACTLAB_WERROR=ON \
    -DCONTRACTLAB_SANITIZE=ON -DCONTRACTLAB_TESTS=ON -DCONTRACTLAB_FUZZERS=ON
  build build-sanitize
}
