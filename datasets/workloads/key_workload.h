#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

// Seeded workloads for `varve bench` and `varve compare`. They only generate requests, which
// tools/experiments runs and measures. `KeyWorkload` has YCSB-style operations by id,
// `ChurnWorkload` steady inserts and deletes, and `WindowWorkload` writes mixed with window
// queries. `SyntheticPoints`, `Payloads` and `Zipfian` supply geometries, properties and skew.

namespace varve::datasets {

struct KeyOperation {
  enum class Kind : std::uint8_t { read, update, insert, scan, read_modify_write };

  Kind kind = Kind::read;
  std::uint8_t length = 0;   ///< The number of records in a scan.
  std::uint32_t record = 0;  ///< Records are numbered in the order of their insertion.
};

/// What a workload does: mostly one kind of operation, and otherwise another.
struct KeyMix {
  using enum KeyOperation::Kind;

  /// How an operation picks its record.
  enum class Choice : std::uint8_t { uniform, zipfian, latest };

  std::string_view name;
  std::string_view summary;
  KeyOperation::Kind usual;
  double usual_share;
  KeyOperation::Kind other;
  Choice choice = Choice::zipfian;

  /// Whether the measured operations are the initial load. Other mixes run after a preload.
  bool is_load() const { return usual == insert; }
};

/// A load, and the core workloads of the Yahoo! Cloud Serving Benchmark.
inline constexpr std::array<KeyMix, 7> key_mixes = {{
    {"load", "inserts", KeyMix::insert, 1, KeyMix::insert, KeyMix::Choice::uniform},
    {"ycsb-a", "50% reads, 50% updates", KeyMix::read, 0.5, KeyMix::update},
    {"ycsb-b", "95% reads, 5% updates", KeyMix::read, 0.95, KeyMix::update},
    {"ycsb-c", "reads", KeyMix::read, 1, KeyMix::read},
    {"ycsb-d", "95% reads of the latest records, 5% inserts", KeyMix::read, 0.95, KeyMix::insert,
     KeyMix::Choice::latest},
    {"ycsb-e", "95% scans of 1 to 100 records, 5% inserts", KeyMix::scan, 0.95, KeyMix::insert},
    {"ycsb-f", "50% reads, 50% read-modify-writes", KeyMix::read, 0.5, KeyMix::read_modify_write},
}};

/// The writes of Luo and Carey's two-phase experiment: uniform updates.
inline constexpr KeyMix two_phase_mix = {"two-phase", "updates",      KeyMix::update,
                                         1,           KeyMix::update, KeyMix::Choice::uniform};

struct KeySettings {
  KeyMix mix = key_mixes.front();
  std::size_t records = 300'000;
  std::size_t operations = records;  ///< After the load.
  std::size_t payload = 1000;        ///< Letters in each record.
  bool hashes = true;                ///< Scatter the ids; if false, ids rise in insertion order.
  std::uint64_t seed = 1;
};

/// Operations on records by id. All are generated in advance, so that generating them is not timed.
struct KeyWorkload {
  struct Round {
    std::vector<KeyOperation> operations;
    /// A sample of the records that a read would go to at the end of the round.
    std::vector<std::uint32_t> probes;
  };

  explicit KeyWorkload(const KeySettings& chosen);

  /// Maps a record number to its id, one to one.
  std::int64_t id_of(std::uint32_t record) const;

  /// The progress, from 0 to 1, after `done` operations. Each preloaded record counts as an
  /// operation.
  double share_after(std::size_t done) const {
    return static_cast<double>(done) / static_cast<double>(preloaded + operations);
  }

  KeySettings settings;
  std::size_t preloaded = 0;   ///< Records that are stored before the first round.
  std::size_t operations = 0;  ///< In all rounds.
  std::vector<Round> rounds;
};

}  // namespace varve::datasets
