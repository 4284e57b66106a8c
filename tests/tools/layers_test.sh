#!/usr/bin/env bash
# The layer check passes on the project, and fails on each kind of breach.
set -euo pipefail
check=$1/.ci/check-layers
"$check" "$1"

tree=$(mktemp -d)
trap 'rm -rf "$tree"' EXIT
while read -r file include; do
  mkdir -p "$tree/$(dirname "$file")"
  echo "#include $include" >"$tree/$file"
  if "$check" "$tree" 2>/dev/null; then
    echo "not noticed: $file includes $include" >&2
    exit 1
  fi
  rm "$tree/$file"
  "$check" "$tree"
done <<'BREACHES'
core/log/a.cpp "rtree/entry/entry.h"
core/a.h "varve/box.h"
core/a.h "../spatial/record.h"
rtree/a.h <geos_c.h>
spatial/a.cpp "datasets/formats.h"
datasets/a.cpp "core/engine.h"
include/varve/a.h <fmt/core.h>
include/varve/a.h "core/base/key.h"
tools/cli/a.cpp "spatial/feature/record.h"
tools/gdal_driver/a.cpp "core/engine.h"
tools/report/a.cpp "core/engine.h"
tools/experiments/keys/a.cpp "tools/cli/flags/command.h"
core/io/a.cpp "core/log/log_writer.h"
core/policies/a.cpp "core/policies/stack/schedule.h"
spatial/query/a.cpp "spatial/write/changes.h"
spatial/geometry/a.cpp "rtree/search/search.h"
spatial/unlisted/a.cpp "core/base/key.h"
datasets/csv/a.cpp "spatial/query/plan.h"
tools/cli/flags/a.cpp "tools/cli/commands/loading.h"
core/a.cpp "tests/support/model.h"
BREACHES
