#!/usr/bin/env bash
# Runs each part of the benchmark on a little data. They fail if a peer's answer differs from varve's.
set -euo pipefail
source_dir=$1 varve=$2 peers=$3 package=${4-}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir stores

cat >town.osm <<'OSM'
<osm version="0.6">
  <node id="1" version="1" lon="7" lat="43"><tag k="name" v="Well"/><tag k="amenity" v="cafe"/></node>
  <node id="2" version="1" lon="7.0001" lat="43"><tag k="name" v="Gate"/></node>
  <way id="1" version="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="path"/></way>
</osm>
OSM
files=("$source_dir/tools/peers/files.py" "$varve" stores --runs 1 --osm town.osm
  --geojson "$source_dir/docs/examples/made-up-town.geojson")

"$peers" stores --records 2000 >points
grep -q '^| moves a second | [0-9]' points
grep -q '^All answers agree' points
"${files[@]}" >table
grep -q '^| a small query.*ogrinfo.* × |$' table
mkdir updated
echo '<osmChange version="0.6"><modify><node id="2" version="2" lon="7.1" lat="43"/></modify>
  <delete><way id="1" version="2"/></delete></osmChange>' >town.osc
"$source_dir/tools/peers/updates.py" "$varve" updated town.osm town.osc --pieces 2 --runs 1 >updates
grep -q "^| as 2 files, .* | [0-9].*${VARVE_POSTGIS:+ × |}" updates
town=$source_dir/docs/examples/made-up-town.geojson
"$peers" stores --extract "$town" >shapes
grep -q '^| ids in a window ([1-9].* ×) |$' shapes
grep -q '^| | varve | prepared GEOS |' shapes
if [[ -n $package ]]; then
  PYTHONPATH=$package "$source_dir/tools/peers/regions.py" stores "$town" --places 50 >regions
  grep -q "^| which region covers a point, µs | [0-9].*${VARVE_POSTGIS:+ ×) |}" regions
  PYTHONPATH=$package "$source_dir/tools/peers/tags.py" stores town.osm >tags
  grep -q "^| ids with .name=Well., µs | [0-9].*${VARVE_POSTGIS:+ ×) |}" tags
fi

if [[ -v VARVE_POSTGIS ]]; then
  grep -q '^| | varve |.* PostGIS |' shapes
  grep -q '^| | varve |.* PostGIS |' points
  grep -q 'osm2pgsql --slim.* × |$' table
  unset VARVE_POSTGIS
  "$peers" stores --records 10 --peers PostGIS --rows main >points
  "${files[@]}" >table
fi
grep -q '^PostGIS is skipped' points
grep -q '| osm2pgsql | not installed |' table
