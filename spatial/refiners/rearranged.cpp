#include "spatial/refiners/rearranged.h"

#include <algorithm>
#include <vector>

#include "core/base/radix_sort.h"
#include "rtree/entry/comparator.h"
#include "spatial/geometry/geometry_codec.h"
#include "spatial/geometry/outline.h"

namespace varve::spatial {
namespace {

constexpr std::size_t min_parts_to_sort = 64;

/// A point, a line or a polygon, within an outline.
struct SimplePart {
  std::span<const Outline::Part> parts;
  std::span<const Point> points;
};

/// Leaves out the parts that are empty.
std::vector<SimplePart> simple_parts_of(std::span<const Outline::Part> rest,
                                        std::span<const Point> points) {
  std::vector<SimplePart> found;
  while (!rest.empty()) {
    const auto [type, size] = rest.front();
    const auto parts = rest.first(type == GeometryType::polygon ? size + std::size_t{1} : 1);
    rest = rest.subspan(parts.size());
    std::size_t count = 0;
    for (const Outline::Part& part : parts) count += holds_points(part.type) ? part.size : 0;
    if (count > 0) found.push_back({parts, points.first(count)});
    points = points.subspan(count);
  }
  return found;
}

/// Orders the parts by their first points.
std::vector<SimplePart> along_curve(const std::vector<SimplePart>& parts,
                                    const rtree::Comparator& curve) {
  std::vector<core::Ranked> order;
  order.reserve(parts.size());
  for (std::uint32_t i = 0; i < parts.size(); ++i) {
    const Point& first = parts[i].points.front();
    order.push_back({curve.rank({first.x, first.y, first.x, first.y}), i});
  }
  core::radix_sort(order);
  std::vector<SimplePart> sorted;
  sorted.reserve(parts.size());
  for (const core::Ranked& item : order) sorted.push_back(parts[item.position]);
  return sorted;
}

class CollectionBuilder {
 public:
  void add(const SimplePart& part, double shift = 0) {
    ++outline_.parts.front().size;
    append(part, shift);
  }

  void add_polygon(std::span<const SimplePart> rings) {
    add({{GeometryType::polygon, static_cast<std::uint32_t>(rings.size())}}, {});
    for (const SimplePart& ring : rings) append(ring, 0);
  }

  void add(std::initializer_list<Outline::Part> parts, std::initializer_list<Point> points) {
    add({std::span(parts), std::span(points)});
  }

  std::string finish() const { return encode_geometry(outline_.parts, outline_.points); }

 private:
  void append(const SimplePart& part, double shift) {
    outline_.parts.insert(outline_.parts.end(), part.parts.begin(), part.parts.end());
    for (const Point& point : part.points) outline_.points.push_back({point.x + shift, point.y});
  }

  Outline outline_{{{GeometryType::geometry_collection, 0}}, {}};
};

}  // namespace

std::string geometry_of_boxes(std::span<const Box> boxes) {
  using enum GeometryType;
  CollectionBuilder collection;
  for (const auto& [west, south, east, north] : boxes) {
    if (west == east && south == north) {
      collection.add({{point, 1}}, {{west, south}});
    } else if (west == east || south == north) {
      collection.add({{line_string, 2}}, {{west, south}, {east, north}});
    } else {
      collection.add({{polygon, 1}, {line_string, 5}},
                     {{west, south}, {east, south}, {east, north}, {west, north}, {west, south}});
    }
  }
  return collection.finish();
}

std::string shifted_copies(std::string_view geometry, std::span<const double> shifts) {
  const Outline outline = decode_geometry(geometry, {});
  const std::vector<SimplePart> parts = simple_parts_of(outline.parts, outline.points);
  CollectionBuilder collection;
  for (const double shift : shifts) {
    for (const SimplePart& part : parts) collection.add(part, shift);
  }
  return collection.finish();
}

std::optional<std::string> with_parts_sorted(std::string_view geometry) {
  if (encoded_parts(geometry) < min_parts_to_sort) return std::nullopt;
  const Outline outline = decode_geometry(geometry, {});
  const rtree::Comparator hilbert(encoded_bounds(geometry).value_or(Box()));
  CollectionBuilder collection;
  for (const SimplePart& part :
       along_curve(simple_parts_of(outline.parts, outline.points), hilbert)) {
    if (part.parts.size() < min_parts_to_sort) {
      collection.add(part);
    } else {
      // By the even-odd rule, it does not matter which ring is the first.
      collection.add_polygon(
          along_curve(simple_parts_of(part.parts.subspan(1), part.points), hilbert));
    }
  }
  return collection.finish();
}

}  // namespace varve::spatial
