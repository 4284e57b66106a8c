#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "tools/report/charts.h"
#include "tools/report/quantities.h"
#include "tools/report/svg.h"

namespace varve::report {
namespace {

/// A circle, a square, a triangle and a diamond, each from its centre.
constexpr std::array<std::string_view, 4> mark_shapes = {
    "m-3.6 0a3.6 3.6 0 1 0 7.2 0a3.6 3.6 0 1 0-7.2 0z", "m-3.2-3.2h6.4v6.4h-6.4z",
    "m0-4.2l4 7.2h-8z", "m0-4.4l4.4 4.4l-4.4 4.4l-4.4-4.4z"};

/// Costs are clamped to this minimum, since a logarithmic axis cannot show zero.
constexpr double least_cost = 0.01;

void draw_mark(Svg& svg, Spot at, std::size_t family, std::string_view style,
               std::string_view hint) {
  svg.path(fmt::format("M{:.1f} {:.1f}{}", at.x, at.y, mark_shapes[family % mark_shapes.size()]),
           style, hint);
}

void draw_ring(Svg& svg, Spot at) {
  svg.path(fmt::format("M{:.1f} {:.1f}m-7.5 0a7.5 7.5 0 1 0 15 0a7.5 7.5 0 1 0-15 0z", at.x, at.y),
           "ring");
}

/// Returns the first label position beside `mark` that is clear of all `taken` spots, or else the
/// clearest.
Spot label_spot(Spot mark, const std::vector<Spot>& taken) {
  constexpr std::array<Spot, 8> sides = {
      {{13, 0}, {-13, 0}, {0, -12}, {0, 12}, {11, -10}, {-11, 10}, {11, 10}, {-11, -10}}};
  const auto clearance = [&](Spot side) {
    double least = 1;
    for (const Spot other : taken) {
      least = std::min(least, std::max(std::abs(mark.x + side.x - other.x) / 13,
                                       std::abs(mark.y + side.y - other.y) / 11));
    }
    return std::round(least * 20);
  };
  const Spot side = std::ranges::max(sides, {}, clearance);
  return {mark.x + side.x, mark.y + side.y};
}

Scale scale_of(std::span<const Costs> costs, double Costs::* cost, double start, double end) {
  const auto [least, most] = std::ranges::minmax_element(costs, {}, cost);
  return Scale::logarithmic(std::max(*least.*cost, least_cost), std::max(*most.*cost, least_cost),
                            start, end);
}

/// Returns the families, in the order of their shapes.
std::vector<std::string> draw_legend(Svg& svg, std::span<const Costs> costs, Spot at) {
  std::vector<std::string> families;
  for (const Costs& one : costs) {
    if (std::ranges::count(families, one.family) > 0) continue;
    families.push_back(one.family);
    if (one.family.empty()) continue;
    draw_mark(svg, at, families.size() - 1, "mark", "");
    svg.text({at.x + 9, at.y}, one.family, "start");
    at.x += 24 + character_width * static_cast<double>(one.family.size());
  }
  svg.line({{{at.x - 4, at.y}, {at.x + 20, at.y}}}, "frontier");
  draw_mark(svg, {at.x + 8, at.y}, 0, "best", "");
  svg.text({at.x + 25, at.y}, "frontier", "start", "strong");
  return families;
}

}  // namespace

std::vector<std::size_t> frontier_of(std::span<const Costs> costs) {
  std::vector<std::size_t> order(costs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](std::size_t i) { return std::pair(costs[i].writing, costs[i].reading); });
  std::vector<std::size_t> frontier;
  for (const std::size_t i : order) {
    if (frontier.empty() || costs[i].reading < costs[frontier.back()].reading)
      frontier.push_back(i);
  }
  return frontier;
}

std::string frontier_chart(std::span<const Costs> costs, std::string_view writing_title,
                           std::string_view reading_title, std::optional<std::size_t> advised) {
  Svg svg(chart_width, 320, fmt::format("{} against {}", reading_title, writing_title));
  const Scale x = scale_of(costs, &Costs::writing, 38, chart_width - 20);
  const Scale y = scale_of(costs, &Costs::reading, 268, 24);
  svg.x_axis(x, y.end(), y.start(), writing_title);
  svg.y_axis(y, x.start(), x.end(), reading_title);
  const std::vector<std::string> families = draw_legend(svg, costs, {x.start() + 4, 311});

  std::vector<Spot> taken;  // The marks, followed by their labels.
  for (const Costs& one : costs)
    taken.push_back({x(std::max(one.writing, least_cost)), y(std::max(one.reading, least_cost))});
  const std::vector<std::size_t> frontier = frontier_of(costs);
  std::vector<Spot> corners(frontier.size());
  std::ranges::transform(frontier, corners.begin(), [&](std::size_t i) { return taken[i]; });
  svg.line(corners, "frontier");
  if (advised) {
    draw_ring(svg, taken[*advised]);
    draw_ring(svg, {chart_width - 100, 9});
    svg.text({chart_width - 88, 9}, "recommended", "start", "strong");
  }

  for (std::size_t i = 0; i < costs.size(); ++i) {
    const auto& [name, family, writing, reading] = costs[i];
    const bool is_best = std::ranges::count(frontier, i) > 0;
    draw_mark(svg, taken[i],
              static_cast<std::size_t>(std::ranges::find(families, family) - families.begin()),
              is_best ? "best" : "mark",
              fmt::format("{}: {} and {}", name, rounded(writing), rounded(reading)));
    taken.push_back(label_spot(taken[i], taken));
    svg.text(taken.back(), std::to_string(i + 1), "middle", is_best ? "strong" : "faint");
  }
  return svg.finish();
}

}  // namespace varve::report
