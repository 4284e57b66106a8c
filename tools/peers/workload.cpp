#include "tools/peers/workload.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <numeric>
#include <random>
#include <stdexcept>

namespace varve::peers {
namespace {

using Position = std::array<double, 2>;

constexpr std::size_t letters = 100;
constexpr std::string_view opening = R"({"p":")";
constexpr std::string_view closing = R"("})";

std::vector<Position> read_positions(const std::string& path, std::size_t count) {
  std::vector<Position> positions(count);
  std::ifstream file(path, std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(positions.data()),
                 static_cast<std::streamsize>(count * sizeof(Position)))) {
    throw std::runtime_error(fmt::format("cannot read {} points from {}", count, path));
  }
  return positions;
}

/// Towns of about the size and density of real extracts, with seven decimals as in OSM.
std::vector<Position> made_up_positions(std::size_t count, std::mt19937_64& random) {
  constexpr std::size_t town_size = 150000;
  std::uniform_real_distribution<double> place(-60, 60);
  std::normal_distribution<double> spread(0, 0.04);
  std::vector<Position> towns(count / town_size + 1);
  for (Position& town : towns) town = {2 * place(random), place(random)};
  std::vector<Position> positions(count);
  for (Position& position : positions) {
    position = towns[random() % towns.size()];
    for (double& value : position) value = std::round((value + spread(random)) * 1e7) / 1e7;
  }
  return positions;
}

}  // namespace

Workload::Workload(const std::string& points_file, std::size_t records) {
  std::mt19937_64 random(1);
  const std::vector<Position> positions = points_file.empty()
                                              ? made_up_positions(records, random)
                                              : read_positions(points_file, records);
  std::vector<std::int64_t> ids(records);
  std::iota(ids.begin(), ids.end(), 0);
  std::ranges::shuffle(ids, random);

  const std::size_t size = opening.size() + letters + closing.size();
  properties_.reserve(records * size);  // The records point into it.
  records_.reserve(records);
  for (std::size_t i = 0; i < records; ++i) {
    properties_ += opening;
    for (std::size_t n = 0; n < letters; ++n) properties_ += static_cast<char>('a' + random() % 26);
    properties_ += closing;
    records_.push_back(
        {ids[i], positions[i][0], positions[i][1], std::string_view(properties_).substr(i * size)});
  }
}

std::vector<Box> Workload::windows(int sigma, std::size_t count) const {
  const double half_width = 180 * std::pow(10, -sigma);
  const double half_height = half_width / 2;
  std::mt19937_64 random(static_cast<std::uint64_t>(sigma));
  std::vector<Box> boxes(count);
  for (Box& box : boxes) {
    const Record& centre = records_[random() % records_.size()];
    box = {centre.x - half_width, centre.y - half_height, centre.x + half_width,
           centre.y + half_height};
  }
  return boxes;
}

}  // namespace varve::peers
