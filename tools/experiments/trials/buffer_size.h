#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

namespace varve::experiments {

/// With fewer flushes than this, policies hardly differ.
inline constexpr std::uint64_t wanted_flushes = 300;

/// A lower bound on the buffer bytes of a record and its index entry, not counting geometry and
/// properties.
inline constexpr std::uint64_t buffer_overhead = 140;

/// The batch size, memory budget and disk space for writing a series of records in an experiment.
struct BufferSize {
  /// `bytes_of` gives the size of a record's geometry and properties, from its position.
  BufferSize(std::size_t records, const std::function<std::size_t(std::size_t)>& bytes_of);

  /// Records in a batch: a small part of a flush, since the buffer is checked between batches.
  std::size_t batch = 1;

  /// Roughly the largest budget that still gives `wanted_flushes`, but at least
  /// `Options::min_memory`.
  std::uint64_t memory = 0;

  /// Bytes for the store, plus the output of a merge of all of it.
  std::uint64_t disk = 0;
};

}  // namespace varve::experiments
