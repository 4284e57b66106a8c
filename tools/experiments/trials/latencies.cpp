#include "tools/experiments/trials/latencies.h"

#include <algorithm>
#include <numeric>

namespace varve::experiments {

Latencies Latencies::of(std::span<float> samples) {
  std::ranges::sort(samples);
  const auto per_mille = [&](std::size_t rank) {
    return samples[(samples.size() * rank + 999) / 1000 - 1];
  };
  const double sum = std::accumulate(samples.begin(), samples.end(), 0.0);
  return {sum / static_cast<double>(samples.size()),
          per_mille(500),
          per_mille(950),
          per_mille(990),
          per_mille(999),
          samples.back()};
}

}  // namespace varve::experiments
