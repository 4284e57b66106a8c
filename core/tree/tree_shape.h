#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/tree/component.h"
#include "core/tree/merge_form.h"

namespace varve::core {

/// What one flush wrote, a merge of several, or a level of a leveled tree. A level of an append
/// tree is several runs.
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
  /// The chosen components, or slices of them, of each run; newest run first.
  std::vector<Components> inputs;
  MergeForm form = MergeForm::stack;
  std::uint32_t level = 0;  ///< Of the output.

  /// Of a policy that is asked once for each flush, the flush that this is the answer to.
  std::uint64_t answers = 0;

  /// Rising keys, before each of which a component of the output ends.
  std::vector<OwnedKey> cuts = {};

  /// Of the form `blocks`, the fewest consecutive blocks of an input that are worth taking over as
  /// they are; zero for none.
  std::uint64_t reuses = 0;

  /// Whether even a component that overlaps no other is to be rewritten.
  bool rewrites_all = false;

  /// What the tree's notes become.
  std::optional<std::string> notes = std::nullopt;

  static Merge of_runs(std::span<const Run> runs);

  /// All inputs.
  Components oldest_first() const;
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

  /// `merged_size` by the level that it went to, and the blocks that flushes and merges wrote.
  std::vector<std::uint64_t> merged_into = {};
  std::uint64_t written_blocks = 0;

  /// What the policy has learned, in a form of its own.
  std::string notes = {};

  /// Newest first.
  std::vector<Run> runs = {};

  /// A flush that wrote nothing does not count.
  void add_flush(Components output);

  /// Puts the output of a merge in the place of its inputs.
  void apply(const Merge& merge, Components output);

  /// Puts the output of a part of a stack merge in the place of that part's inputs, and makes the
  /// merge's inputs what its runs have then.
  void advance(Merge& merge, const std::vector<Components>& done, const Components& output);

  /// Makes the runs a plain stack, which any policy can take over.
  void restack();

  /// The runs of a level, newest first, and the number of the last level.
  std::span<const Run> level(std::uint32_t number) const;
  std::uint32_t depth() const { return runs.empty() ? 0 : runs.back().level; }

  /// See `MergeInput::older`.
  std::vector<Components> older_than(const Merge& merge) const;

  /// The mean size of a flush, which is what components are cut to. It is at least 1, and large
  /// enough that a lifetime of tiny flushes does not mean as many files.
  std::uint64_t flush_size() const;

  double write_amplification() const;

  /// For `apply` and `advance`.
  void count_writes(const Merge& merge, const Components& output);
};

}  // namespace varve::core
