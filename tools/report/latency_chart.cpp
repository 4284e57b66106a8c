#include <fmt/core.h>

#include <algorithm>

#include "tools/report/charts.h"
#include "tools/report/quantities.h"
#include "tools/report/svg.h"

namespace varve::report {

std::string latency_chart(std::span<const LatencyBar> bars) {
  constexpr double row_height = 16;
  constexpr double least_plot_width = 140;
  double names_width = 0;
  double most = 0;
  for (const auto& [name, mean, p99] : bars) {
    names_width = std::max(names_width, character_width * static_cast<double>(name.size()));
    most = std::max({most, mean, p99});
  }
  const double left = names_width + 28;
  const double width = std::max(chart_width, left + least_plot_width);
  const double bottom = row_height * static_cast<double>(bars.size()) + 4;

  Svg svg(width, bottom + 34, "Mean and 99th percentile of latency, for each configuration");
  const Scale x = Scale::linear(most, left, width - 14);
  svg.x_axis(x, 0, bottom, "µs: the bar is the mean, the tick p99");
  for (std::size_t i = 0; i < bars.size(); ++i) {
    const auto& [name, mean, p99] = bars[i];
    const double y = row_height * (static_cast<double>(i) + 0.5) + 2;
    svg.text({16, y}, std::to_string(i + 1), "end", "faint");
    svg.text({22, y}, name, "start");
    svg.path(fmt::format("M{:.1f} {:.1f}H{:.1f}m0-4v8", x(mean), y, x(p99)), "tail");
    svg.rectangle({left, y - 5}, {x(mean), y + 5}, "bar",
                  fmt::format("mean {} µs, p99 {} µs", rounded(mean), rounded(p99)));
  }
  return svg.finish();
}

}  // namespace varve::report
