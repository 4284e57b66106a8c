#pragma once

#include <chrono>
#include <ctime>
#include <span>

namespace varve::experiments {

/// Starts when it is constructed.
class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  float microseconds() const { return static_cast<float>(1e6 * seconds()); }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
};

/// Measures the processor time of all threads of the process, from when it is constructed.
class ProcessorWatch {
 public:
  double seconds() const { return static_cast<double>(std::clock() - start_) / CLOCKS_PER_SEC; }

 private:
  std::clock_t start_ = std::clock();
};

/// In microseconds.
struct Latencies {
  /// `samples` must not be empty, and is reordered.
  static Latencies of(std::span<float> samples);

  double mean = 0;
  double p50 = 0;
  double p95 = 0;
  double p99 = 0;
  double p999 = 0;
  double most = 0;
};

}  // namespace varve::experiments
