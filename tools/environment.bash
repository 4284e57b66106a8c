# shellcheck shell=bash
# Sourced by the scripts that build.

# The conda environment whose compiler is in use, or nothing: the rule of cmake/Conda.cmake.
conda_prefix=$(command -v "${CXX:-c++}" || true)
conda_prefix=${conda_prefix%/bin/*}
[[ -d $conda_prefix/conda-meta ]] || conda_prefix=

# configure SOURCE BUILD [SETTING...] runs CMake, afresh if BUILD is of another environment.
configure() {
  local cache=$2/CMakeCache.txt
  if [[ -e $cache && $(sed -n 's/^VARVE_CONDA_PREFIX:INTERNAL=//p' "$cache") != "$conda_prefix" ]]; then
    rm -rf "$cache" "$2/CMakeFiles"
  fi
  cmake -S "$1" -B "$2" -G Ninja --log-level=WARNING "${@:3}"
}

# make_conda_environment ROOT makes ROOT/build/conda from environment.yml, unless it is up to date.
make_conda_environment() {
  cmp -s "$1/environment.yml" "$1/build/conda/environment.yml" && return
  rm -rf "$1/build/conda"
  micromamba create --yes --quiet --prefix "$(realpath -m "$1/build/conda")" \
    --file "$1/environment.yml" >&2
  cp "$1/environment.yml" "$1/build/conda"
}
