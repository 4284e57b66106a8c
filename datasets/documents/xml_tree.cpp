#include "datasets/documents/xml_tree.h"

#include <fmt/core.h>

#include <algorithm>

#include "datasets/text/errors.h"
#include "datasets/text/trimming.h"
#include "spatial/text/json_member.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

constexpr std::size_t max_tree_depth = 200;
constexpr std::uint64_t max_tree_bytes = std::uint64_t{1} << 30;

}  // namespace

const XmlElement& XmlElement::operator[](std::string_view child) const {
  static const XmlElement none;
  const auto found = std::ranges::find(children, child, &XmlElement::name);
  return found == children.end() ? none : *found;
}

std::string_view XmlElement::attribute(std::string_view wanted) const {
  for (const auto& [key, value] : attributes) {
    if (key == wanted) return value;
  }
  return {};
}

std::vector<DocumentFeature> XmlTreeReader::read() {
  while (features_.empty() && stream_.feed()) {
    if (held_bytes_ > max_tree_bytes) {
      throw_limit_exceeded(Place{stream_.line()}.in(stream_.input().file().name()),
                           "a feature takes more than the limit of 1 GiB");
    }
  }
  return std::exchange(features_, {});
}

void XmlTreeReader::start(std::string_view element, Attributes attributes) {
  if (open_.size() == max_tree_depth) {
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("elements nest deeper than the limit of {} levels", max_tree_depth));
  }
  held_before_.push_back(held_bytes_);
  held_bytes_ += sizeof(XmlElement) + element.size();
  const std::size_t colon = element.find(':');
  open_.push_back({std::string(element.substr(colon + 1)),
                   std::string(element.substr(0, colon == std::string_view::npos ? 0 : colon)),
                   stream_.line()});
  for (; *attributes != nullptr; attributes += 2) {
    const auto& [key, value] = open_.back().attributes.emplace_back(attributes[0], attributes[1]);
    held_bytes_ += 2 * sizeof(std::string) + key.size() + value.size();
  }
}

void XmlTreeReader::text(std::string_view piece) {
  std::string& text = open_.back().text;
  // The white space between the features of a container would grow with the file.
  if (text.empty() && trimmed(piece).empty()) return;
  text += piece;
  held_bytes_ += piece.size();
}

void XmlTreeReader::end() {
  XmlElement element = std::move(open_.back());
  open_.pop_back();
  if (take(element, open_) && !open_.empty()) {
    open_.back().children.push_back(std::move(element));
  } else {
    held_bytes_ = held_before_.back();
  }
  held_before_.pop_back();
}

DocumentFeature& XmlTreeReader::add_feature(const XmlElement& element, std::string layer) {
  return features_.emplace_back(DocumentFeature{{element.line, ++count_}, std::move(layer)});
}

double xml_coordinate(std::string_view text, std::string_view what) {
  if (const std::optional<double> value = spatial::decimal_number(trimmed(text))) return *value;
  throw_invalid_input(fmt::format(R"({}"{}" {})", what, spatial::excerpt(text),
                                  std::ranges::count(text, ',') == 1
                                      ? "has a decimal comma, where a point is needed"
                                      : "is not a number"));
}

void lengthen_lone_point(std::vector<Point>& line, DocumentFeature& feature) {
  constexpr std::string_view warning = "a segment of one point was given it twice, to be a line";
  if (line.size() != 1) return;
  line.push_back(line.front());
  if (std::ranges::count(feature.warnings, warning) == 0) feature.warnings.emplace_back(warning);
}

}  // namespace varve::datasets
