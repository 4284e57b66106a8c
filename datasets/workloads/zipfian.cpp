#include "datasets/workloads/zipfian.h"

#include <algorithm>
#include <cmath>

namespace varve::datasets {
namespace {

constexpr double zipfian_skew = 0.99;

double weight_of(std::uint64_t rank) {
  return std::pow(static_cast<double>(rank + 1), -zipfian_skew);
}

}  // namespace

Zipfian::Zipfian(std::uint64_t count) : count_(count) {
  for (std::uint64_t rank = 0; rank < count; ++rank) total_weight_ += weight_of(rank);
}

std::uint64_t Zipfian::operator()(std::mt19937_64& random) const {
  const double drawn = std::uniform_real_distribution<double>(0, total_weight_)(random);
  const double head = weight_of(0) + weight_of(1);
  if (drawn < head) return drawn < weight_of(0) ? 0 : 1;

  // Past the first two, the sum of the weights is close to an integral, which can be inverted.
  const double power = 1 - zipfian_skew;
  const double share = (drawn - head) / (total_weight_ - head);
  const double integral =
      std::lerp(std::pow(2.5, power), std::pow(static_cast<double>(count_) + 0.5, power), share);
  return std::min(static_cast<std::uint64_t>(std::pow(integral, 1 / power) - 0.5), count_ - 1);
}

}  // namespace varve::datasets
