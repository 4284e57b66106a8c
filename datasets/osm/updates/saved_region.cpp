#include "datasets/osm/updates/saved_region.h"

#include <fmt/core.h>

#include "spatial/text/errors.h"

namespace varve::datasets {
namespace {

constexpr std::string_view region_note = "region";

/// Every commit rewrites the manifest, and so the region. This is about 250,000 points.
constexpr std::size_t max_region_bytes = std::size_t{4} << 20;

}  // namespace

bool has_saved_region(const spatial::SideView& sides) {
  return sides.note(region_note).has_value();
}

std::optional<Geometry> saved_region(const spatial::SideView& sides) {
  const std::optional<std::string> wkb = sides.note(region_note);
  return wkb ? std::optional(Geometry::from_wkb(*wkb)) : std::nullopt;
}

void save_region(spatial::BulkLoad& load, const Geometry& region) {
  if (!region.bounds()) return load.set_note(region_note, std::nullopt);
  if (load.sides().format_version() == 1) {
    spatial::throw_invalid_argument(
        "a store of format version 1 cannot remember a `region`; run varve upgrade first");
  }
  std::string wkb = region.to_wkb();
  if (wkb.size() > max_region_bytes) {
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("the `region` takes more than the limit of {} MiB as WKB; simplify it",
                            max_region_bytes >> 20));
  }
  load.set_note(region_note, std::move(wkb));
}

void extend_region(spatial::BulkLoad& load, const Geometry& region) {
  const std::optional<Geometry> saved = saved_region(load.sides());
  if (!saved || !region.bounds() || *saved == region) return save_region(load, region);
  Outline both{{{GeometryType::geometry_collection, 0}}, {}};
  for (const Outline& one : {saved->outline(), region.outline()}) {
    // The parts of a collection join the new one, or each ingest would nest them deeper.
    const bool is_collection = one.parts.front().type == GeometryType::geometry_collection;
    both.parts.front().size += is_collection ? one.parts.front().size : 1;
    both.parts.insert(both.parts.end(), one.parts.begin() + (is_collection ? 1 : 0),
                      one.parts.end());
    both.points.insert(both.points.end(), one.points.begin(), one.points.end());
  }
  save_region(load, Geometry(both));
}

}  // namespace varve::datasets
