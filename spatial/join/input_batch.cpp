#include "spatial/join/input_batch.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/refiners/area.h"
#include "spatial/refiners/origin.h"

namespace varve::spatial {
namespace {

/// A batch of features ends once their geometries and properties take this much.
constexpr std::size_t max_input_bytes = std::size_t{16} << 20;

/// About a hundred points of real data.
constexpr std::size_t large_input_bytes = 512;

}  // namespace

InputBatch::InputBatch(JoinInput input, bool is_geographic, bool is_measured)
    : input_(std::move(input)), is_geographic_(is_geographic), is_measured_(is_measured) {}

bool InputBatch::advance() {
  read_ahead();
  has_read_ahead_ = false;
  first_ += size();
  boxes_.swap(next_boxes_);
  features_.swap(next_features_);
  return size() > 0;
}

void InputBatch::read_ahead() {
  if (std::exchange(has_read_ahead_, true)) return;
  next_boxes_.clear();
  next_features_.clear();
  std::visit([this](auto& input) { read(input); }, input_);
}

void InputBatch::read(const std::vector<Point>& points) {
  for (std::size_t at = read_so_far(); at < points.size() && has_room(); ++at) {
    const Point& point = points[at];
    const bool is_finite = std::isfinite(point.x) && std::isfinite(point.y);
    add(is_finite ? box_of({point.x, point.y}) : rtree::no_box);
  }
}

void InputBatch::read(const std::vector<Geometry>& geometries) {
  for (std::size_t at = read_so_far(); at < geometries.size() && has_room(); ++at)
    add(geometries[at].bounds().value_or(rtree::no_box));
}

void InputBatch::read(Range<Feature>& features) {
  if (has_ended_) return;
  std::size_t bytes = 0;
  auto at = features.begin();
  for (; at != features.end() && has_room() && bytes < max_input_bytes; ++at) {
    const Feature& feature = next_features_.emplace_back(*at);
    bytes += encoded(feature.geometry()).size() + feature.properties().size();
    add(feature.geometry().bounds().value_or(rtree::no_box));
  }
  has_ended_ = at == features.end();
}

void InputBatch::add(const Box& box) {
  try {
    if (box != rtree::no_box) is_measured_ ? Origin::check(box, is_geographic_) : Area::check(box);
  } catch (const Error& error) {
    const std::string name =
        next_features_.empty() ? std::to_string(read_so_far()) : quoted(next_features_.back().id());
    throw Error(error.code(), fmt::format("input {}: {}", name, error.what()));
  }
  next_boxes_.push_back(box);
}

const Geometry& InputBatch::geometry(std::size_t input, Geometry& scratch) const {
  if (const Feature* const own = feature(input)) return own->geometry();
  if (const auto* const all = std::get_if<std::vector<Geometry>>(&input_))
    return (*all)[position_of(input)];
  scratch = Point{boxes_[input].west, boxes_[input].south};
  return scratch;
}

void InputBatch::prefetch(std::size_t input) const {
  if (rtree::is_point(boxes_[input])) return;
  Geometry unused;
  const std::string_view bytes = encoded(geometry(input, unused));
  __builtin_prefetch(&bytes.front());
  __builtin_prefetch(&bytes.back());
}

bool InputBatch::is_large(std::size_t input) const {
  if (rtree::is_point(boxes_[input])) return false;
  Geometry unused;
  return encoded(geometry(input, unused)).size() >= large_input_bytes;
}

}  // namespace varve::spatial
