#include <algorithm>

#include "tools/report/charts.h"
#include "tools/report/svg.h"

namespace varve::report {

std::string time_chart(std::span<const double> values, const Axis& value, const Axis& time) {
  Svg svg(chart_width, 150, std::string(value.title) + " over time");
  const Scale x = Scale::linear(time.most, 38, chart_width - 20);
  const Scale y = Scale::linear(std::max(value.most, 4.0), 116, 24);
  svg.x_axis(x, y.end(), y.start(), time.title);
  svg.y_axis(y, x.start(), x.end(), value.title);
  std::vector<Spot> spots;
  for (const double one : values) {
    const double share = static_cast<double>(spots.size() + 1) / static_cast<double>(values.size());
    spots.push_back({x(share * time.most), y(one)});
  }
  svg.line(spots, "line");
  return svg.finish();
}

}  // namespace varve::report
