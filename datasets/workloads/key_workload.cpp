#include "datasets/workloads/key_workload.h"

#include <algorithm>
#include <random>

#include "datasets/workloads/zipfian.h"

namespace varve::datasets {
namespace {

constexpr std::size_t key_rounds = 20;
constexpr std::size_t probes_per_round = 100;
constexpr std::uint64_t max_scan_length = 100;

/// A prime larger than any record count, so that multiplying by it permutes the records.
constexpr std::uint64_t scattering_prime = 2'654'435'761;

/// Integer ids up to this value fit in the fixed-size head of a key.
constexpr std::uint64_t max_hashed_id = (std::uint64_t{1} << 58) - 1;

/// Generates operations, and tracks how many records are stored after them.
class OperationSource {
 public:
  OperationSource(const KeySettings& settings, std::size_t stored)
      : settings_(settings), stored_(stored), random_(settings.seed), ranks_(settings.records) {}

  KeyOperation next() {
    const KeyMix& mix = settings_.mix;
    const auto kind = std::bernoulli_distribution(mix.usual_share)(random_) ? mix.usual : mix.other;
    if (kind == KeyMix::insert) return {kind, 0, static_cast<std::uint32_t>(stored_++)};
    const std::uint64_t length = kind == KeyMix::scan ? 1 + random_() % max_scan_length : 0;
    return {kind, static_cast<std::uint8_t>(length), stored_record()};
  }

  std::uint32_t stored_record() { return static_cast<std::uint32_t>(choose()); }

 private:
  std::uint64_t choose() {
    if (settings_.mix.choice == KeyMix::Choice::uniform) return random_() % stored_;
    const std::uint64_t rank = ranks_(random_);
    if (settings_.mix.choice == KeyMix::Choice::latest) return stored_ - 1 - rank;
    // Scatter the ranks, so that popularity is independent of age.
    return (rank + 1) * scattering_prime % settings_.records;
  }

  const KeySettings& settings_;
  std::uint64_t stored_;
  std::mt19937_64 random_;
  Zipfian ranks_;
};

}  // namespace

KeyWorkload::KeyWorkload(const KeySettings& chosen)
    : settings(chosen),
      preloaded(chosen.mix.is_load() ? 0 : chosen.records),
      operations(chosen.mix.is_load() ? chosen.records : chosen.operations),
      rounds(std::min(key_rounds, operations)) {
  OperationSource source(settings, preloaded);
  for (std::size_t i = 0; i < rounds.size(); ++i) {
    Round& round = rounds[i];
    round.operations.resize((operations + i) / rounds.size());
    for (KeyOperation& operation : round.operations) operation = source.next();
    round.probes.resize(probes_per_round);
    for (std::uint32_t& record : round.probes) record = source.stored_record();
  }
}

std::int64_t KeyWorkload::id_of(std::uint32_t record) const {
  std::uint64_t id = record;
  // Each step is a bijection, since the factor is odd, so ids cannot collide.
  for (int step = 0; settings.hashes && step < 3; ++step) {
    id = (id + 1) * 0x9e3779b97f4a7c15 & max_hashed_id;
    id ^= id >> 29;
  }
  return static_cast<std::int64_t>(id);
}

}  // namespace varve::datasets
