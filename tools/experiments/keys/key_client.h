#pragma once

#include <cstdint>

#include "datasets/workloads/key_workload.h"
#include "datasets/workloads/payloads.h"
#include "datasets/workloads/synthetic_points.h"
#include "tools/experiments/trials/buffer_size.h"
#include "tools/experiments/trials/trials.h"

namespace varve::experiments {

/// Sizes the write buffer for the records that a `KeyClient` writes.
BufferSize buffer_for(const datasets::KeySettings& settings);

/// Carries out operations on a store. Each record that it writes has a new point and payload.
class KeyClient {
 public:
  /// `database` and `workload` must outlive the client.
  KeyClient(Database& database, const datasets::KeyWorkload& workload);

  /// Writes the records that precede the workload's rounds, and waits for their merges.
  void preload(std::size_t batch, const Step& step);

  void perform(const datasets::KeyOperation& operation);

  /// Adds a record to the batch that `commit` writes.
  void stage(std::uint32_t record);
  void commit();

  /// A checksum of everything read. It covers the points, which tell a record from its earlier
  /// versions.
  std::uint64_t checksum() const { return checksum_; }

 private:
  void read_one(std::int64_t id);
  void read_from(std::int64_t id, std::uint64_t length);
  void take(const Feature& feature);

  Database& database_;
  const datasets::KeyWorkload& workload_;
  datasets::SyntheticPoints points_;
  datasets::Payloads payloads_;
  WriteBatch batch_;
  std::uint64_t checksum_ = 0;
};

}  // namespace varve::experiments
