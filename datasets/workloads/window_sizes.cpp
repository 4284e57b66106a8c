#include "datasets/workloads/window_sizes.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "spatial/geometry/degrees.h"

namespace varve::datasets {
namespace {

/// The number of records around which `suitable_sigmas` tries windows.
constexpr std::size_t tried_centres = 31;

/// Each size is at most half as wide as the one before, even if many records share one spot.
constexpr double least_sigma_step = 0.3;

/// Of a great circle, on a sphere of the Earth's mean radius.
constexpr double metres_in_a_degree = 111'195;

double value_at_rank(std::vector<double>& values, std::size_t rank) {
  const auto at = values.begin() + static_cast<std::ptrdiff_t>(std::min(rank, values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

template <class Measure>
double median_over(std::span<const Box> windows, const Measure& measure) {
  std::vector<double> values(windows.size());
  std::ranges::transform(windows, values.begin(), measure);
  // The difference of two finite edges may not be finite.
  return std::min(value_at_rank(values, values.size() / 2), std::numeric_limits<double>::max());
}

double width_across(const Box& window) {
  return window.east - window.west + (window.west > window.east ? spatial::turn : 0);
}

double to_one_decimal(double sigma) { return std::round(10 * sigma) / 10; }

double sigma_for_share(double share) {
  return share < 1 ? to_one_decimal(std::min(-std::log10(share), max_sigma)) : 0;
}

}  // namespace

std::vector<double> suitable_sigmas(std::span<const Point> points, std::size_t records,
                                    const Box& world) {
  // In few records a hundredth is hardly more than the least, so the large window gets a tenth.
  const auto all = static_cast<double>(records);
  const double least = 3;
  const double most = std::max({all / 100, std::min(all / 10, 100.0), least});
  const std::vector<double> wanted = {most, std::sqrt(most * least), least};

  // For each wanted number and each centre, the share of the world that holds so many records.
  std::vector<std::vector<double>> shares(wanted.size());
  std::vector<double> reaches(points.size());
  for (std::size_t i = 0; i < tried_centres; ++i) {
    const Point& centre = points[i * points.size() / tried_centres];
    std::ranges::transform(points, reaches.begin(), [&](const Point& point) {
      return 2 * std::max(std::abs(point.x - centre.x) / (world.east - world.west),
                          std::abs(point.y - centre.y) / (world.north - world.south));
    });
    for (std::size_t size = 0; size < wanted.size(); ++size) {
      // Closer than the sample can tell, the records are taken to lie evenly.
      const double in_sample = wanted[size] * static_cast<double>(points.size()) / all;
      const double rank = std::ceil(in_sample);
      shares[size].push_back(value_at_rank(reaches, static_cast<std::size_t>(rank)) *
                             std::sqrt(in_sample / rank));
    }
  }

  std::vector<double> sigmas;
  for (std::vector<double>& of_centres : shares) {
    const auto to_come = static_cast<double>(shares.size() - sigmas.size() - 1);
    const double sigma = std::max(sigma_for_share(value_at_rank(of_centres, tried_centres / 2)),
                                  sigmas.empty() ? 0 : sigmas.back() + least_sigma_step);
    sigmas.push_back(to_one_decimal(std::min(sigma, max_sigma - to_come * least_sigma_step)));
  }
  return sigmas;
}

WindowSize typical_size(std::span<const Box> windows) {
  return {median_over(windows, width_across),
          median_over(windows, [](const Box& window) { return window.north - window.south; })};
}

WindowSize typical_size_in_metres(std::span<const Box> windows) {
  const double width = median_over(windows, [](const Box& window) {
    const double latitude = std::clamp(std::midpoint(window.south, window.north), -90.0, 90.0);
    return std::min(width_across(window), spatial::turn) *
           std::cos(latitude * std::numbers::pi / 180);
  });
  return {width * metres_in_a_degree,
          std::min(typical_size(windows).height, spatial::half_turn) * metres_in_a_degree};
}

double sigma_of(const WindowSize& size, const Box& world) {
  return sigma_for_share(std::sqrt(size.width / (world.east - world.west)) *
                         std::sqrt(size.height / (world.north - world.south)));
}

}  // namespace varve::datasets
