#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "datasets/workloads/zipfian.h"
#include "varve/geometry.h"

namespace varve::datasets {

enum class Spread : std::uint8_t {
  uniform,    ///< Evenly in longitude and latitude.
  clustered,  ///< In towns of Zipfian sizes and the land around them, on a few continents.
};

/// Made-up places on the globe, with seven decimals as in OSM. A seed always gives the same ones.
class SyntheticPoints {
 public:
  SyntheticPoints(Spread spread, std::uint64_t seed);

  Point next();

 private:
  Point anywhere();
  Point near(const Point& centre, double deviation);

  std::mt19937_64 random_;
  std::normal_distribution<double> normal_;
  Zipfian town_ranks_;
  std::vector<Point> towns_;  // The largest first; none if the spread is uniform.
};

}  // namespace varve::datasets
