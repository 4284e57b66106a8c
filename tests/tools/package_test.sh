#!/usr/bin/env bash
# Installs a build, moves the installation, and builds and runs the docs' examples against it.
set -euo pipefail
source_dir=$1 build_dir=$2 compiler=$3 flags=$4 has_gdal=$5

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cmake --install "$build_dir" --prefix installed >/dev/null
mv installed moved
cp -r "$source_dir/docs/examples" examples
cmake -S examples -B build -G Ninja -DCMAKE_PREFIX_PATH="$work/moved" \
  -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_CXX_FLAGS="$flags" --log-level=WARNING
cmake --build build

diff <(build/first_store) - <<'EXPECTED'
2 features meet the window
park-1 POLYGON ((7.4 43.7, 7.41 43.7, 7.41 43.71, 7.4 43.7))
the pier was {"name":"Pier"}, and is now gone
EXPECTED

build/load_file town.varve examples/made-up-town.geojson >by-library
moved/bin/varve query town.varve --limit 3 | sed -e '1d' -e '$d' -e 's/,$//' >by-command
[[ $(wc -l <by-command) == 3 ]]
diff by-library by-command

# Both must find the module where it has been moved to.
((has_gdal)) || exit 0
echo '{"type":"Point","coordinates":[0,0],"crs":"EPSG:3857"}' >projected.geojson
LD_DEBUG=files build/load_file by-library.varve projected.geojson >/dev/null 2>loaded
grep -q "calling init: $work/moved/.*varve-gdal" loaded
LD_DEBUG=files moved/bin/varve ingest by-command.varve projected.geojson 2>loaded
grep -q "calling init: $work/moved/.*varve-gdal" loaded
