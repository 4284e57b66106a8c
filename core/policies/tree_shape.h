#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/component.h"

namespace varve::core {

/// What one flush wrote, or a merge of several.
struct Run {
  std::uint32_t level = 0;

  /// The flushes whose entries it holds, counted from 1.
  std::uint64_t first_flush = 0;
  std::uint64_t last_flush = 0;

  /// Never empty.
  Components components;

  std::uint64_t size() const;
};

/// A policy's decision.
struct Merge {
  /// The chosen components of each run, newest run first.
  std::vector<Components> inputs;

  /// Makes one run of consecutive ones.
  static Merge of_runs(std::span<const Run> runs);
};

/// The runs of a tree and its history: all that a policy sees.
struct TreeShape {
  std::uint64_t flushes = 0;
  std::uint64_t merges = 0;

  /// The sizes of all that flushes, and merges, have ever written.
  std::uint64_t flushed_size = 0;
  std::uint64_t merged_size = 0;

  /// Newest first.
  std::vector<Run> runs = {};

  /// A flush that wrote nothing does not count.
  void add_flush(Components output);

  /// Puts the output of a merge in the place of its inputs.
  void apply(const Merge& merge, Components output);

  /// Whether no older component overlaps the inputs.
  bool is_bottom(const Merge& merge) const;

  double write_amplification() const;
};

}  // namespace varve::core
