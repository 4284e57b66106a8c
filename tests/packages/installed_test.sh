#!/usr/bin/env bash
# Installs a build, moves the installation, and builds and runs the docs' examples against it.
set -euo pipefail
source_dir=$1 build_dir=$2 compiler=$3 flags=$4 has_gdal=$5 has_driver=$6

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cmake --install "$build_dir" --prefix installed >/dev/null
mv installed moved
cp -r "$source_dir/docs/examples" examples
cmake -S examples -B build -G Ninja -DCMAKE_PREFIX_PATH="$work/moved" \
  -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_CXX_FLAGS="$flags" --log-level=WARNING
cmake --build build

module_home=
((has_gdal)) && module_home=moved
"$source_dir/tests/packages/run_examples.sh" build "$module_home"

build/fleet_tracker >/dev/null
diff <(build/fleet_tracker) - <<'EXPECTED'
taxi 1 is at 13.5, 52.36 after trip 2, in airport with a surcharge of 1.5
taxi 2 is at 13.5, 52.36 after trip 2, in airport with a surcharge of 1.5
EXPECTED

# Only the first is a cafe and in the window.
cat >places.csv <<'PLACES'
id,lon,lat,amenity
1,1.53,42.51,cafe
2,1.53,42.51,bank
3,1.6,42.51,cafe
PLACES
moved/bin/varve ingest andorra.varve places.csv --id-property id 2>/dev/null
[[ $(build/find_cafes | cut -d ' ' -f 1 | sort | xargs) == "1 my-cafe" ]]

build/load_file town.varve examples/made-up-town.geojson -31 39 -29 41 | sort >by-library
moved/bin/varve query town.varve --format geojsonseq | sort >by-command
[[ $(wc -l <by-command) == 16 ]]
diff by-library by-command

# The command too must find the module where it has been moved to.
((has_gdal)) || exit 0
echo '{"type":"Point","coordinates":[0,0],"crs":"EPSG:3857"}' >projected.geojson
LD_DEBUG=files moved/bin/varve ingest by-command.varve projected.geojson 2>loaded
grep -q "calling init: $work/moved/.*varve-gdal" loaded

((has_driver)) || exit 0
GDAL_DRIVER_PATH=$(find moved -name gdalplugins) ogrinfo -ro -so -al town.varve >summary
grep -qx 'Feature Count: 16' summary

# The example of docs/gdal.md, with the plugins where they are here.
rm -r town.varve
ln -s "$source_dir/docs" docs
awk '/^```/ { inside = $0 == "```sh"; next } inside && !/^export /' docs/gdal.md >gdal-example
GDAL_DRIVER_PATH=$(find moved -name gdalplugins) bash -e gdal-example >printed
grep -q 'The Thin Layer' printed
ogrinfo -ro -so -al west.gpkg >summary
grep -q '^Feature Count: [1-9]' summary
