#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/component.h"

namespace varve::core {

/// What one flush wrote, a merge of several, or a whole level of a leveled tree.
struct Run {
  std::uint32_t level = 0;

  /// The flushes whose entries it holds, counted from 1. Levels share theirs.
  std::uint64_t first_flush = 0;
  std::uint64_t last_flush = 0;

  /// Never empty. In a level, they are in the order of their places.
  Components components;

  /// The place of the last component that went down from this level.
  std::optional<OwnedKey> cursor = std::nullopt;

  std::uint64_t size() const { return size_of(components); }
  std::uint64_t flushes() const { return last_flush - first_flush + 1; }
};

std::uint64_t size_of(std::span<const Run> runs);

/// A policy's decision.
struct Merge {
  enum class Form : std::uint8_t {
    stack,  ///< Whole runs, one after another, become one run.
    level,  ///< The output is cut into components of a flush's size, and joins its level's run.
    move,   ///< The input joins its level's run as it is.
  };

  /// The chosen components of each run, newest run first.
  std::vector<Components> inputs;
  Form form = Form::stack;
  std::uint32_t level = 0;  ///< Of the output.

  /// Of a policy that is asked once for each flush, the flush that this is the answer to.
  std::uint64_t answers = 0;

  static Merge of_runs(std::span<const Run> runs);
};

/// The runs of a tree and its history: all that a policy sees.
struct TreeShape {
  std::uint64_t flushes = 0;
  std::uint64_t merges = 0;

  /// The sizes of all that flushes, and merges, have ever written.
  std::uint64_t flushed_size = 0;
  std::uint64_t merged_size = 0;

  /// The highest `Merge::answers` so far.
  std::uint64_t answered = 0;

  /// Newest first.
  std::vector<Run> runs = {};

  /// A flush that wrote nothing does not count.
  void add_flush(Components output);

  /// Puts the output of a merge in the place of its inputs.
  void apply(const Merge& merge, Components output);

  /// Makes the runs a plain stack, which any policy can take over.
  void restack();

  /// Whether no older component overlaps the inputs.
  bool is_bottom(const Merge& merge) const;

  /// The mean size of a flush, which is what components are cut to. It is at least 1, and large
  /// enough that a lifetime of tiny flushes does not mean as many files.
  std::uint64_t flush_size() const;

  double write_amplification() const;
};

}  // namespace varve::core
