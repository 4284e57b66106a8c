#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace varve::report {

/// About the width of a phone, so that a chart's text keeps its size there.
inline constexpr double chart_width = 380;

/// About what a character of a label takes.
inline constexpr double character_width = 6.2;

/// A place in a drawing, from its top left corner.
struct Spot {
  double x = 0;
  double y = 0;
};

/// Maps values to positions along one axis.
class Scale {
 public:
  /// From zero to a round number that is at least `most`.
  static Scale linear(double most, double start, double end);

  /// Covers `least` to `most`, which must be positive, with a small margin.
  static Scale logarithmic(double least, double most, double start, double end);

  double operator()(double value) const;

  /// Round values, of which the first and the last are the ends of the axis.
  const std::vector<double>& ticks() const { return ticks_; }
  double start() const { return start_; }
  double end() const { return end_; }

 private:
  Scale(std::vector<double> ticks, bool is_logarithmic, double start, double end);

  std::vector<double> ticks_;
  bool is_logarithmic_;
  double start_;
  double end_;
};

/// A drawing. Each `style` is a class of report.css, which has the colours for light and dark.
class Svg {
 public:
  /// The description is what a screen reader says of it.
  Svg(double width, double height, std::string_view description);

  /// `anchor` is `start`, `middle` or `end`. The text is centred vertically on `at`.
  void text(Spot at, std::string_view words, std::string_view anchor, std::string_view style = "");

  /// `outline` is SVG path data. `hint` is shown as a tooltip.
  void path(std::string_view outline, std::string_view style, std::string_view hint = "");

  void line(std::span<const Spot> spots, std::string_view style);
  void rectangle(Spot corner, Spot opposite, std::string_view style, std::string_view hint = "");

  /// Draw an axis: tick labels, grid lines and a title.
  void x_axis(const Scale& x, double top, double bottom, std::string_view title);
  void y_axis(const Scale& y, double left, double right, std::string_view title);

  std::string finish() const { return markup_ + "</svg>"; }

 private:
  std::string markup_;
};

}  // namespace varve::report
