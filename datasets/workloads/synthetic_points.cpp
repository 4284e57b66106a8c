#include "datasets/workloads/synthetic_points.h"

#include <algorithm>
#include <cmath>

namespace varve::datasets {
namespace {

constexpr std::size_t continent_count = 12;
constexpr std::size_t town_count = 2000;
constexpr double rural_share = 0.2;

// Standard deviations, in degrees.
constexpr double continent_size = 9;
constexpr double countryside_size = 1.5;
constexpr double largest_town_size = 0.15;

double with_seven_decimals(double degrees) { return std::round(degrees * 1e7) / 1e7; }

}  // namespace

SyntheticPoints::SyntheticPoints(Spread spread, std::uint64_t seed)
    : random_(seed), town_ranks_(town_count) {
  if (spread == Spread::uniform) return;
  std::vector<Point> continents(continent_count);
  for (Point& continent : continents) {
    const Point place = anywhere();
    continent = {0.8 * place.x, 0.6 * place.y};  // Clear of the poles and the antimeridian.
  }
  towns_.resize(town_count);
  for (Point& town : towns_) town = near(continents[random_() % continent_count], continent_size);
}

Point SyntheticPoints::next() {
  if (towns_.empty()) return anywhere();
  const std::uint64_t rank = town_ranks_(random_);
  const bool is_rural = std::bernoulli_distribution(rural_share)(random_);
  return near(towns_[rank], is_rural
                                ? countryside_size
                                : largest_town_size / std::cbrt(static_cast<double>(rank + 1)));
}

Point SyntheticPoints::anywhere() {
  std::uniform_real_distribution<double> between(-1, 1);
  return {with_seven_decimals(180 * between(random_)), with_seven_decimals(90 * between(random_))};
}

Point SyntheticPoints::near(const Point& centre, double deviation) {
  const auto around = [&](double middle, double limit) {
    return with_seven_decimals(std::clamp(middle + deviation * normal_(random_), -limit, limit));
  };
  return {around(centre.x, 180), around(centre.y, 90)};
}

}  // namespace varve::datasets
