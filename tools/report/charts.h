#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "varve/geometry.h"

// Each chart is an `svg` element, from the file of its name.

namespace varve::report {

/// What one row of the table pays. Less is better on both counts.
struct Costs {
  std::string name;
  std::string family;  ///< Those of one family get one shape of mark.
  double writing = 0;
  double reading = 0;
};

/// The positions of those that no other beats on both counts, from the one that writes least.
std::vector<std::size_t> frontier_of(std::span<const Costs> costs);

/// Reading against writing, with the frontier marked. Marks are numbered from 1.
std::string frontier_chart(std::span<const Costs> costs, std::string_view writing_title,
                           std::string_view reading_title);

struct LatencyBar {
  std::string name;
  double mean = 0;
  double p99 = 0;
};

std::string latency_chart(std::span<const LatencyBar> bars);

/// From zero. Charts with the same `most` have one scale.
struct Axis {
  std::string_view title;
  double most = 0;
};

/// `values` are evenly spaced over all of `time`, which may be counted in operations.
std::string time_chart(std::span<const double> values, const Axis& value, const Axis& time);

/// Boxes over points. It shows where all but the outermost points are; there must be one.
std::string box_map(std::span<const Box> boxes, std::span<const Point> points);

}  // namespace varve::report
