#!/usr/bin/env bash
# Runs tools/install-packages against programs that stand in for apt's, and install nothing.
set -euo pipefail
script=$1/tools/install-packages

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir bin
stand_in() { printf '#!/bin/sh\n%s\n' "$2" >"bin/$1" && chmod +x "bin/$1"; }
# shellcheck disable=SC2016
{
  stand_in dpkg-query 'grep -qxF "$3" missing || echo installed'
  stand_in apt-cache 'grep -xF "$2" lists'
  stand_in apt-get 'echo "$*" >>calls; [ "$1" != update ] || cp archive lists'
  stand_in sudo 'exec "$@"'
}
export PATH=$work/bin:$PATH CXX=/usr/bin/c++

# run MISSING LISTS ARCHIVE prints what apt-get is asked to install.
run() {
  tr ' ' '\n' <<<"$1" >missing && tr ' ' '\n' <<<"$2" >lists && tr ' ' '\n' <<<"$3" >archive
  : >calls
  "$script" build lint 2>said
  sed -n 's/^install .*--no-install-recommends //p' calls
}

if ! grep -qsE '^ID(_LIKE)?=.*(debian|ubuntu)' /etc/os-release; then
  [[ -z $(run ccache "cmake ccache" "cmake ccache") ]]
  grep -q 'the equivalents of: ccache' said
  exit
fi

# With no lists yet, and on a release that lacks one of the packages.
[[ $(run "ccache clang-22 mypy" "" "cmake ccache mypy") == "ccache mypy" ]]
grep -qx 'This release does not have: clang-22' said

# From then on, that package alone is no reason to become root.
run clang-22 "cmake ccache" "cmake ccache"
[[ ! -s calls ]]

# A conda environment that has a compiler has the libraries too.
mkdir -p env/bin env/conda-meta
cp bin/sudo env/bin/c++
[[ $(CXX=$work/env/bin/c++ run "ccache mypy" "cmake mypy" "cmake ccache mypy") == mypy ]]
