#!/usr/bin/env bash
# Runs the docs' examples, however they were built, and checks what they print.
#
#   run_examples.sh FOLDER [HOME]
#
# If HOME is given, they must reproject with a GDAL module that lies somewhere in that folder.
set -euo pipefail
programs=$(realpath "$1") home=${2:+$(realpath "$2")}
town=$(dirname "$(realpath "$0")")/../../docs/examples/made-up-town.geojson

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

diff <("$programs/first_store") - <<'EXPECTED'
2 features meet the window
park-1 POLYGON ((7.4 43.7, 7.41 43.7, 7.41 43.71, 7.4 43.7))
the pier was {"name":"Pier"}, and is now gone
EXPECTED

ids() { cut -d '"' -f 8 | sort | xargs; }

# The window is also within the bounding box of the silt road, which passes it by.
found=$("$programs/load_file" town.varve "$town" -29.9905 40.0095 -29.9895 40.0105 2>log | ids)
diff <(echo "$found") <(echo fountain market)

[[ $home ]] || exit 0
# Ten degrees of the equator, in metres.
echo '{"type":"Point","coordinates":[1113195,0],"crs":"EPSG:3857"}' >projected.geojson
found=$(LD_DEBUG=files "$programs/load_file" far.varve projected.geojson 9.99 -1 10.01 1 2>log | ids)
diff <(echo "$found") <(echo auto:1)
module=$(realpath "$(sed -n 's/.*calling init: \(.*varve-gdal.*\)/\1/p' log)")
if [[ $module != "$home"/* ]]; then
  echo "the GDAL module came from $module, and not from $home" >&2
  exit 1
fi
