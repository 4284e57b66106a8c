#include "tools/peers/workload.h"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <fstream>
#include <numeric>
#include <random>
#include <stdexcept>

#include "core/base/hash.h"
#include "datasets/workloads/payloads.h"
#include "datasets/workloads/synthetic_points.h"
#include "datasets/workloads/window_workload.h"

namespace varve::peers {
namespace {

/// Far more than any cache or any compressor's window.
constexpr std::size_t max_property_bytes = std::size_t{128} << 20;

std::vector<Position> positions_from(const std::string& points, std::size_t count) {
  std::vector<Position> positions(count);
  if (points != "clustered" && points != "uniform") {
    std::ifstream file(points, std::ios::binary);
    if (file.read(reinterpret_cast<char*>(positions.data()),
                  static_cast<std::streamsize>(count * sizeof(Position))))
      return positions;
    throw std::runtime_error(fmt::format("cannot read {} points from {}", count, points));
  }
  datasets::SyntheticPoints places(
      points == "uniform" ? datasets::Spread::uniform : datasets::Spread::clustered, 1);
  for (Position& position : positions) {
    const Point point = places.next();
    position = {point.x, point.y};
  }
  return positions;
}

}  // namespace

std::uint64_t Record::digest() const {
  return static_cast<std::uint64_t>(id) + std::bit_cast<std::uint64_t>(x) +
         3 * std::bit_cast<std::uint64_t>(y) + core::hash(properties, 0);
}

Workload::Workload(const std::string& points, std::size_t records, std::size_t letters)
    : positions_(positions_from(points, records)),
      ids_(records),
      property_size_(datasets::Payloads::size_with(letters)) {
  std::iota(ids_.begin(), ids_.end(), 0U);
  std::ranges::shuffle(ids_, std::mt19937_64(1));

  datasets::Payloads payloads(letters);
  const std::size_t distinct = std::min(records, max_property_bytes / property_size_ + 1);
  properties_.reserve(distinct * property_size_);
  for (std::size_t i = 0; i < distinct; ++i) properties_ += payloads.next();
}

Record Workload::record(std::size_t position) const {
  const auto [x, y] = positions_[position];
  const std::size_t offset = position * property_size_ % properties_.size();
  return {ids_[position], x, y, std::string_view(properties_).substr(offset, property_size_)};
}

Record Workload::moved(std::size_t position) const {
  const Record before = record(position);
  const auto [x, y] = positions_[core::mix(position + 1) % size()];
  return {before.id, x, y, before.properties};
}

std::vector<Box> Workload::windows(int sigma, std::size_t count) const {
  std::mt19937_64 random(static_cast<std::uint64_t>(sigma));
  std::vector<Box> boxes(count);
  for (Box& box : boxes) box = window_at(record(random() % size()), sigma);
  return boxes;
}

Box window_at(const Record& centre, int sigma) {
  return datasets::window_around({centre.x, centre.y}, datasets::globe, std::pow(10, -sigma));
}

}  // namespace varve::peers
