#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "varve/geometry.h"

// A geometry as bytes: see "Geometries" in docs/format.md. No geometry is no bytes.

namespace varve::spatial {

/// A coordinate in units of 10^-7, if that gives it back bit for bit. OSM and most other degrees
/// have seven decimals at most.
std::optional<std::int64_t> in_ten_millionths(double value);

/// The parts and points must pass `check_outline`. Equal ones give equal bytes.
std::string encode_geometry(std::span<const Outline::Part> parts, std::span<const Point> points);

Outline decode_geometry(std::string_view bytes, Outline recycled);

GeometryType encoded_type(std::string_view bytes);

std::uint64_t encoded_points(std::string_view bytes);

std::optional<Box> encoded_bounds(std::string_view bytes);

}  // namespace varve::spatial
