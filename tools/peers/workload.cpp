#include "tools/peers/workload.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <numeric>
#include <random>
#include <stdexcept>

#include "datasets/workloads/payloads.h"
#include "datasets/workloads/synthetic_points.h"
#include "datasets/workloads/window_workload.h"

namespace varve::peers {
namespace {

using Position = std::array<double, 2>;

constexpr std::size_t letters = 100;

std::vector<Position> read_positions(const std::string& path, std::size_t count) {
  std::vector<Position> positions(count);
  std::ifstream file(path, std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(positions.data()),
                 static_cast<std::streamsize>(count * sizeof(Position)))) {
    throw std::runtime_error(fmt::format("cannot read {} points from {}", count, path));
  }
  return positions;
}

std::vector<Position> made_up_positions(std::size_t count) {
  datasets::SyntheticPoints points(datasets::Spread::clustered, 1);
  std::vector<Position> positions(count);
  for (Position& position : positions) {
    const Point point = points.next();
    position = {point.x, point.y};
  }
  return positions;
}

}  // namespace

Workload::Workload(const std::string& points_file, std::size_t records) {
  std::mt19937_64 random(1);
  const std::vector<Position> positions =
      points_file.empty() ? made_up_positions(records) : read_positions(points_file, records);
  std::vector<std::int64_t> ids(records);
  std::iota(ids.begin(), ids.end(), 0);
  std::ranges::shuffle(ids, random);

  datasets::Payloads payloads(letters);
  const std::size_t size = datasets::Payloads::size_with(letters);
  properties_.reserve(records * size);  // The records point into it.
  records_.reserve(records);
  for (std::size_t i = 0; i < records; ++i) {
    properties_ += payloads.next();
    records_.push_back(
        {ids[i], positions[i][0], positions[i][1], std::string_view(properties_).substr(i * size)});
  }
}

std::vector<Box> Workload::windows(int sigma, std::size_t count) const {
  std::mt19937_64 random(static_cast<std::uint64_t>(sigma));
  std::vector<Box> boxes(count);
  for (Box& box : boxes) {
    const Record& centre = records_[random() % records_.size()];
    box = datasets::window_around({centre.x, centre.y}, datasets::globe, std::pow(10, -sigma));
  }
  return boxes;
}

}  // namespace varve::peers
