#pragma once

#include <boost/geometry/algorithms/correct.hpp>
#include <boost/geometry/core/access.hpp>
#include <boost/geometry/core/exterior_ring.hpp>
#include <boost/geometry/core/interior_rings.hpp>
#include <boost/geometry/core/tags.hpp>
#include <boost/geometry/geometries/geometries.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "varve/geometry.h"

// Converts to and from Boost.Geometry's models: points, linestrings, polygons and their multi
// forms, and from boxes. Include it only if you use Boost; varve itself does not need it.

namespace varve {
namespace detail::boost_geometry {

namespace bg = boost::geometry;

template <class Model, class Tag>
// NOLINTNEXTLINE(readability-redundant-typename): Clang before 16 needs it.
inline constexpr bool is = std::is_same_v<typename bg::tag<Model>::type, Tag>;

template <class Model>
constexpr GeometryType type_of() {
  using enum GeometryType;
  if (is<Model, bg::point_tag>) return point;
  if (is<Model, bg::linestring_tag> || is<Model, bg::ring_tag>) return line_string;
  if (is<Model, bg::polygon_tag>) return polygon;
  if (is<Model, bg::multi_point_tag>) return multi_point;
  return is<Model, bg::multi_linestring_tag> ? multi_line_string : multi_polygon;
}

struct Filler {
  template <class Model>
  void fill_point(Model& model) {
    // NOLINTNEXTLINE(readability-redundant-typename): as above.
    using Number = typename bg::coordinate_type<Model>::type;
    const Point& at = outline.points[next_point++];
    bg::set<0>(model, static_cast<Number>(at.x));
    bg::set<1>(model, static_cast<Number>(at.y));
    if constexpr (bg::dimension<Model>::value > 2)
      bg::set<2>(model, static_cast<Number>(at.z.value_or(0)));
  }

  template <class Model>
  void fill(Model& model) {
    constexpr GeometryType wanted = type_of<Model>();
    const bool takes_single = wanted > GeometryType::polygon && !outline.parts.empty() &&
                              outline.parts[next_part].type != wanted;
    const Outline::Part part = takes_single || outline.parts.empty()
                                   ? Outline::Part{takes_single ? wanted : GeometryType::none, 1}
                                   : outline.parts[next_part++];
    if (part.type != wanted || (wanted == GeometryType::point && part.size == 0))
      throw Error(ErrorCode::invalid_argument,
                  "the geometry does not fit that Boost.Geometry model");
    if constexpr (wanted == GeometryType::point) {
      fill_point(model);
    } else if constexpr (wanted == GeometryType::polygon) {
      if (part.size == 0) return;
      fill(bg::exterior_ring(model));
      bg::interior_rings(model).resize(part.size - 1);
      for (auto& hole : bg::interior_rings(model)) fill(hole);
    } else if constexpr (wanted == GeometryType::line_string) {
      model.resize(part.size);
      for (auto& one : model) fill_point(one);
    } else {
      model.resize(part.size);
      for (auto& element : model) fill(element);
    }
  }

  const Outline& outline;
  std::size_t next_part = 0;
  std::size_t next_point = 0;
};

template <class Model>
Point point_of(const Model& model) {
  Point point{static_cast<double>(bg::get<0>(model)), static_cast<double>(bg::get<1>(model))};
  if constexpr (bg::dimension<Model>::value > 2) point.z = static_cast<double>(bg::get<2>(model));
  return point;
}

template <class Model>
void append(Outline& outline, const Model& model) {
  constexpr GeometryType type = type_of<Model>();
  const std::size_t part = outline.parts.size();
  outline.parts.push_back({type, 0});
  std::size_t size = 1;
  if constexpr (type == GeometryType::point) {
    outline.points.push_back(point_of(model));
  } else if constexpr (type == GeometryType::polygon) {
    if (bg::exterior_ring(model).empty()) return;
    append(outline, bg::exterior_ring(model));
    for (const auto& hole : bg::interior_rings(model)) append(outline, hole);
    size += bg::interior_rings(model).size();
  } else if constexpr (type == GeometryType::line_string) {
    for (const auto& one : model) outline.points.push_back(point_of(one));
    const bool is_open = is<Model, bg::ring_tag> && !model.empty() &&
                         point_of(model.front()) != outline.points.back();
    if (is_open) outline.points.push_back(point_of(model.front()));
    size = model.size() + (is_open ? 1 : 0);
  } else {
    for (const auto& element : model) append(outline, element);
    size = model.size();
  }
  outline.parts[part].size = static_cast<std::uint32_t>(size);
}

}  // namespace detail::boost_geometry

/// Converts a geometry to a Boost.Geometry model of the same type, or of its multi form. Rings are
/// oriented and closed as the model requires, since Boost's algorithms rely on that. Throws
/// `invalid_argument` for a geometry of another type.
template <class Model>
Model to_boost(const Geometry& geometry) {
  Model model{};
  detail::boost_geometry::Filler{geometry.outline()}.fill(model);
  boost::geometry::correct(model);
  return model;
}

/// Converts a Boost.Geometry model to a geometry. A ring or a box becomes a polygon. Throws as the
/// constructor of `Geometry` does.
template <class Model>
Geometry from_boost(const Model& model) {
  namespace bg = boost::geometry;
  if constexpr (detail::boost_geometry::is<Model, bg::box_tag>) {
    const auto edge = [](auto value) { return static_cast<double>(value); };
    return Geometry::from_box({edge(bg::get<0, 0>(model)), edge(bg::get<0, 1>(model)),
                               edge(bg::get<1, 0>(model)), edge(bg::get<1, 1>(model))});
  } else {
    Outline outline;
    if (detail::boost_geometry::is<Model, bg::ring_tag>)
      outline.parts.push_back({GeometryType::polygon, 1});
    detail::boost_geometry::append(outline, model);
    return Geometry(outline);
  }
}

}  // namespace varve
