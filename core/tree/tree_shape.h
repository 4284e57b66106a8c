#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/tree/component.h"
#include "core/tree/merge_form.h"

namespace varve::core {

/// A sorted run: the output of one flush, the merge of several runs, or a level of a leveled tree.
/// A level of an append tree is several runs.
struct Run {
  std::uint32_t level = 0;

  /// The range of flushes, numbered from 1, whose entries the run holds. The ranges of different
  /// levels may overlap.
  std::uint64_t first_flush = 0;
  std::uint64_t last_flush = 0;

  /// Never empty. In a level, the components are sorted by `Bounds::place`.
  Components components;

  /// The round-robin cursor: the `Bounds::place` of the last component merged down from this level.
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
  std::uint32_t level = 0;  ///< The level that the output joins.

  /// For a policy that decides once for each flush, the number of the flush that this merge
  /// responds to.
  std::uint64_t answers = 0;

  /// Ascending keys at which the output is cut. Each key starts a new component.
  std::vector<OwnedKey> cuts = {};

  /// For the form `blocks`, the fewest consecutive input blocks that are worth reusing instead of
  /// rewriting. Zero disables reuse.
  std::uint64_t reuses = 0;

  /// Whether even a component that overlaps no other is to be rewritten.
  bool rewrites_all = false;

  /// If set, replaces `TreeShape::notes` when the merge commits.
  std::optional<std::string> notes = std::nullopt;

  static Merge of_runs(std::span<const Run> runs);

  /// Returns all input components in one list, oldest run first.
  Components oldest_first() const;
};

/// The runs of a tree and its history: all that a policy sees.
struct TreeShape {
  std::uint64_t flushes = 0;
  std::uint64_t merges = 0;

  /// The total size ever written by flushes, and by merges.
  std::uint64_t flushed_size = 0;
  std::uint64_t merged_size = 0;

  /// The highest `Merge::answers` so far.
  std::uint64_t answered = 0;

  /// `merged_size` broken down by output level, and the total blocks written by flushes and merges.
  std::vector<std::uint64_t> merged_into = {};
  std::uint64_t written_blocks = 0;

  /// State that the policy saves between merges, in its own encoding.
  std::string notes = {};

  /// A floor under `flush_size`, set once tiny flushes have left too many files. Format version 1
  /// does not save it.
  std::uint64_t least_flush_size = 1;

  /// Newest first.
  std::vector<Run> runs = {};

  /// Adds the output of a flush as the newest run. An empty output changes nothing, not even
  /// `flushes`.
  void add_flush(Components output);

  /// Puts the output of a merge in the place of its inputs.
  void apply(const Merge& merge, Components output);

  /// Records finished sub-merges of a stack merge: replaces their inputs, `done`, with `output`,
  /// and updates `merge.inputs` to the components that the merge's runs now hold.
  void advance(Merge& merge, const std::vector<Components>& done, const Components& output);

  /// Moves every run to level 0, which gives a plain stack that any policy can take over.
  void restack();

  /// `level` returns the runs of a level, newest first. `depth` is the number of the last level.
  std::span<const Run> level(std::uint32_t number) const;
  std::uint32_t depth() const { return runs.empty() ? 0 : runs.back().level; }

  /// See `MergeInput::older`.
  std::vector<Components> older_than(const Merge& merge) const;

  /// The mean size of a flush, which is the target size of components. It is at least 1, and is
  /// raised in a large tree so that a history of tiny flushes does not lead to too many files.
  std::uint64_t flush_size() const;

  double write_amplification() const;

  /// Adds a merge's output to the write counters. Only for `apply` and `advance`.
  void count_writes(const Merge& merge, const Components& output);
};

}  // namespace varve::core
