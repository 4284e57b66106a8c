#pragma once

#include <cstdint>
#include <random>

namespace varve::datasets {

/// Ranks from 0, where rank r is drawn about in proportion to (r + 1)^-0.99: the skew of YCSB.
class Zipfian {
 public:
  /// Takes time in proportion to `count`, which must not be zero.
  explicit Zipfian(std::uint64_t count);

  std::uint64_t operator()(std::mt19937_64& random) const;

 private:
  std::uint64_t count_;
  double total_weight_ = 0;
};

}  // namespace varve::datasets
