#include "tools/experiments/trials/buffer_size.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "varve/options.h"

namespace varve::experiments {
namespace {

constexpr std::size_t batches_per_flush = 16;
constexpr std::size_t max_batch = 1000;

/// Predicts the number of flushes. The buffer is flushed when a batch finds it holding half of the
/// budget.
std::uint64_t flushes_under(std::uint64_t memory, const std::vector<std::uint64_t>& batches) {
  std::uint64_t flushes = 0;
  std::uint64_t held = 0;
  for (const std::uint64_t bytes : batches) {
    const bool is_full = held >= memory / 2;
    flushes += is_full ? 1 : 0;
    held = (is_full ? 0 : held) + bytes;
  }
  return flushes;
}

}  // namespace

BufferSize::BufferSize(std::size_t records, const std::function<std::size_t(std::size_t)>& bytes_of)
    : batch(std::clamp<std::size_t>(records / (wanted_flushes * batches_per_flush), 1, max_batch)) {
  std::vector<std::uint64_t> batches((records + batch - 1) / batch);
  for (std::size_t i = 0; i < records; ++i) batches[i / batch] += buffer_overhead + bytes_of(i);
  const std::uint64_t total = std::reduce(batches.begin(), batches.end());
  disk = 2 * total;

  // The rounds of a workload cut a few batches short, and the margin makes up for that.
  constexpr std::uint64_t flushes = wanted_flushes + wanted_flushes / 50;
  memory = 2 * total / flushes;
  while (memory > Options::min_memory && flushes_under(memory, batches) < flushes)
    memory -= memory / 100;
  memory = std::max(memory / 1024 * 1024, Options::min_memory);
}

}  // namespace varve::experiments
