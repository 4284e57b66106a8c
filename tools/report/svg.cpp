#include "tools/report/svg.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "datasets/text/escaping.h"

namespace varve::report {
namespace {

constexpr std::size_t max_ticks = 8;

/// The multiples of powers of ten from the last that is at most `least` to the first above `most`.
std::vector<double> round_values(double least, double most, const std::vector<double>& multiples) {
  std::vector<double> values;
  for (auto exponent = static_cast<int>(std::floor(std::log10(least)));; ++exponent) {
    for (const double multiple : multiples) {
      const double value = multiple * std::pow(10, exponent);
      if (value <= least) values.clear();
      values.push_back(value);
      if (value > most) return values;
    }
  }
}

std::string tick_label(double value) {
  if (value >= 1e6) return fmt::format("{:g}M", value / 1e6);
  return value >= 1e4 ? fmt::format("{:g}k", value / 1e3) : fmt::format("{:g}", value);
}

}  // namespace

Scale::Scale(std::vector<double> ticks, bool is_logarithmic, double start, double end)
    : ticks_(std::move(ticks)), is_logarithmic_(is_logarithmic), start_(start), end_(end) {}

Scale Scale::linear(double most, double start, double end) {
  const double least_step = std::max(most, 1.0) / 5;
  const double step = round_values(least_step, least_step, {1, 2, 5}).back();
  std::vector<double> ticks = {0, step};
  while (ticks.back() < most) ticks.push_back(ticks.back() + step);
  return {std::move(ticks), false, start, end};
}

Scale Scale::logarithmic(double least, double most, double start, double end) {
  constexpr double margin = 1.03;
  std::vector<double> ticks;
  for (const std::vector<double>& multiples : std::vector<std::vector<double>>{
           {1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9},
           {1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8},
           {1, 1.5, 2, 3, 5, 7},
           {1, 2, 5},
           {1}}) {
    ticks = round_values(least / margin, most * margin, multiples);
    if (ticks.size() <= max_ticks) break;
  }
  return {std::move(ticks), true, start, end};
}

double Scale::operator()(double value) const {
  const double first = ticks_.front();
  const double last = ticks_.back();
  return std::lerp(
      start_, end_,
      is_logarithmic_ ? std::log(value / first) / std::log(last / first) : value / last);
}

Svg::Svg(double width, double height, std::string_view description)
    : markup_(fmt::format(R"(<svg viewBox="0 0 {:.0f} {:.0f}" role="img" aria-label="{}">)", width,
                          height, datasets::html_text(description))) {}

void Svg::text(Spot at, std::string_view words, std::string_view anchor, std::string_view style) {
  markup_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" class="{}">{}</text>)",
                         at.x, at.y + 4, anchor, style, datasets::html_text(words));
}

void Svg::path(std::string_view outline, std::string_view style, std::string_view hint) {
  markup_ += fmt::format(R"(<path class="{}" d="{}">{}</path>)", style, outline,
                         hint.empty() ? "" : "<title>" + datasets::html_text(hint) + "</title>");
}

void Svg::line(std::span<const Spot> spots, std::string_view style) {
  std::string outline;
  for (const auto [x, y] : spots)
    outline += fmt::format("{}{:.1f} {:.1f}", outline.empty() ? 'M' : 'L', x, y);
  path(outline, style);
}

void Svg::rectangle(Spot corner, Spot opposite, std::string_view style, std::string_view hint) {
  path(fmt::format("M{0:.1f} {1:.1f}H{2:.1f}V{3:.1f}H{0:.1f}Z", corner.x, corner.y, opposite.x,
                   opposite.y),
       style, hint);
}

void Svg::x_axis(const Scale& x, double top, double bottom, std::string_view title) {
  for (const double tick : x.ticks()) {
    line({{{x(tick), top}, {x(tick), bottom}}}, "rule");
    text({x(tick), bottom + 10}, tick_label(tick), "middle", "faint");
  }
  text({x.end(), bottom + 25}, title, "end", "faint");
}

void Svg::y_axis(const Scale& y, double left, double right, std::string_view title) {
  for (const double tick : y.ticks()) {
    line({{{left, y(tick)}, {right, y(tick)}}}, "rule");
    text({left - 5, y(tick)}, tick_label(tick), "end", "faint");
  }
  text({0, y.end() - 15}, title, "start", "faint");
}

}  // namespace varve::report
