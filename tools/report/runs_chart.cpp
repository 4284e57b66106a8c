#include <algorithm>

#include "tools/report/charts.h"
#include "tools/report/svg.h"

namespace varve::report {

std::string runs_chart(std::span<const double> runs, double most_runs, double operations,
                       std::string_view operations_title) {
  Svg svg(chart_width, 150, "The number of runs over time");
  const Scale x = Scale::linear(operations, 38, chart_width - 20);
  const Scale y = Scale::linear(std::max(most_runs, 4.0), 116, 24);
  svg.x_axis(x, y.end(), y.start(), operations_title);
  svg.y_axis(y, x.start(), x.end(), "runs");
  std::vector<Spot> spots;
  for (const double count : runs) {
    const double share = static_cast<double>(spots.size() + 1) / static_cast<double>(runs.size());
    spots.push_back({x(share * operations), y(count)});
  }
  svg.line(spots, "line");
  return svg.finish();
}

}  // namespace varve::report
