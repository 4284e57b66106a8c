#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <vector>

namespace varve::peers {

inline double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Repeats a pass over so many queries for a while, and gives the mean query of the median pass.
/// Of two passes that is the quicker, so a slow store is measured warm too.
inline double microseconds_each(std::size_t queries, const std::function<void()>& pass) {
  constexpr double min_seconds = 0.2;
  constexpr std::size_t max_passes = 100;
  std::vector<double> passes;
  double total = 0;
  while (passes.size() < 2 || (total < min_seconds && passes.size() < max_passes))
    total += passes.emplace_back(seconds_of(pass));
  std::ranges::sort(passes);
  return 1e6 * passes[(passes.size() - 1) / 2] / static_cast<double>(queries);
}

}  // namespace varve::peers
