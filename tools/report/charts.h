#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "varve/geometry.h"

// Each chart function returns an `svg` element, and is defined in the .cpp file of the same name.

namespace varve::report {

/// The write and read costs of one configuration. Lower is better for both.
struct Costs {
  std::string name;
  std::string family;  ///< Configurations of one family share a marker shape.
  double writing = 0;
  double reading = 0;
};

/// Returns the positions of the Pareto-optimal entries, in order of rising write cost.
std::vector<std::size_t> frontier_of(std::span<const Costs> costs);

/// Plots read cost against write cost, with the Pareto frontier marked. Markers are numbered from
/// 1, and the one at the position `advised` gets a ring.
std::string frontier_chart(std::span<const Costs> costs, std::string_view writing_title,
                           std::string_view reading_title,
                           std::optional<std::size_t> advised = std::nullopt);

struct LatencyBar {
  std::string name;
  double mean = 0;
  double p99 = 0;
};

std::string latency_chart(std::span<const LatencyBar> bars);

/// An axis from zero to `most`. Charts with the same `most` have the same scale.
struct Axis {
  std::string_view title;
  double most = 0;
};

/// `values` are evenly spaced over all of `time`, which may be counted in operations.
std::string time_chart(std::span<const double> values, const Axis& value, const Axis& time);

/// Draws boxes and a query over points. The view covers all but the outermost points. `points` must
/// not be empty.
std::string box_map(std::span<const Box> boxes, std::span<const Point> points, const Box& query);

}  // namespace varve::report
