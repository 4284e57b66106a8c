#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "spatial/geometry/outline.h"
#include "spatial/geometry/wkt.h"
#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"

namespace varve::spatial {
namespace {

class WktReader {
 public:
  explicit WktReader(std::string_view text) : text_(text) {}

  Outline read() {
    geometry(1);
    skip_space();
    if (at_ < text_.size()) fail("the end of the text");
    return std::move(outline_);
  }

  bool dropped_measures() const { return dropped_measures_; }

 private:
  [[noreturn]] void fail(std::string_view expected) const {
    const std::string found = at_ < text_.size()
                                  ? fmt::format("found '{}'", excerpt(text_.substr(at_)))
                                  : "the text ends";
    throw_invalid_argument(
        fmt::format("WKT, character {}: expected {}, but {}", at_ + 1, expected, found));
  }

  void skip_space() { at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }

  bool peek(char wanted) {
    skip_space();
    return at_ < text_.size() && text_[at_] == wanted;
  }

  bool take(char wanted) {
    if (!peek(wanted)) return false;
    ++at_;
    return true;
  }

  /// Returns the next word in capitals, without consuming it.
  std::string peek_word() {
    skip_space();
    std::string word;
    for (const char c : text_.substr(at_)) {
      const char capital = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
      if (capital < 'A' || capital > 'Z') break;
      word += capital;
    }
    return word;
  }

  bool take(std::string_view word) {
    if (peek_word() != word) return false;
    at_ += word.size();
    return true;
  }

  void geometry(int depth) {
    if (depth > Geometry::max_depth) fail("less nesting");
    std::string name = peek_word();
    // PostGIS writes POINTM and POINTZ. No type's own name ends in either letter.
    name.erase(name.find_last_not_of("ZM") + 1);
    const GeometryType type = type_named(name == "LINEARRING" ? "LINESTRING" : name);
    if (type == GeometryType::none) fail("a geometry type");
    at_ += name.size();

    const bool outer_third_is_measure = third_is_measure_;
    if (take("M")) {
      third_is_measure_ = true;
    } else if (take("Z") || take("ZM")) {
      third_is_measure_ = false;
    }
    body(type, depth);
    third_is_measure_ = outer_third_is_measure;
  }

  void body(GeometryType type, int depth) {
    const std::size_t part = outline_.parts.size();
    outline_.parts.push_back({type, 0});
    if (take("EMPTY")) return;
    if (!take('(')) fail("'(' or EMPTY");
    for (bool more = true; more; more = type != GeometryType::point && take(',')) {
      element(type, depth);
      ++outline_.parts[part].size;
    }
    if (!take(')')) fail(type == GeometryType::point ? "')'" : "',' or ')'");
  }

  void element(GeometryType type, int depth) {
    if (holds_points(type)) {
      position();
    } else if (type == GeometryType::geometry_collection) {
      geometry(depth + 1);
    } else if (type == GeometryType::multi_point && !peek('(') && peek_word() != "EMPTY") {
      outline_.parts.push_back({GeometryType::point, 1});  // The older form, with no brackets.
      position();
    } else {
      body(element_type(type), depth + 1);
    }
  }

  void position() {
    Point& point = outline_.points.emplace_back(Point{number(), number()});
    const auto has_more = [this] { return !peek(',') && !peek(')') && at_ < text_.size(); };
    if (!third_is_measure_ && has_more()) point.z = number();
    if (!has_more()) return;
    number();
    dropped_measures_ = true;
  }

  double number() {
    take('+');
    double value = 0;
    const auto [end, error] = std::from_chars(text_.begin() + at_, text_.end(), value);
    const bool ends_well =
        end == text_.end() || std::string_view(" \t\r\n,)").find(*end) != std::string_view::npos;
    if (error != std::errc() || !ends_well) fail("a number");
    at_ = static_cast<std::size_t>(end - text_.begin());
    return value;
  }

  std::string_view text_;
  std::size_t at_ = 0;
  Outline outline_;
  bool third_is_measure_ = false;
  bool dropped_measures_ = false;
};

}  // namespace

Outline read_wkt(std::string_view text, const WarningHandler& on_warning) {
  WktReader reader(text);
  Outline outline = reader.read();
  if (reader.dropped_measures() && on_warning)
    on_warning("the geometry's measures (M) were dropped");
  return outline;
}

}  // namespace varve::spatial
