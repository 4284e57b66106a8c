#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/base/memo.h"
#include "core/io/file_header.h"
#include "core/log/log_record.h"
#include "core/tree/merge_policy.h"
#include "core/tree/pacing.h"
#include "core/tree/tree_kind.h"

namespace varve::core {

/// Settings that the engine saves for its owner, and does not interpret.
using Settings = std::map<std::string, std::string, std::less<>>;

/// What a tree is for. A store lists its trees in this order, and has exactly one primary.
enum class TreeRole : std::uint8_t {
  primary,        ///< Maps ids to records.
  spatial_index,  ///< Finds ids by place.
  side_tree,      ///< Holds data of a higher layer, which keeps it in step with the records.
};

/// The part of one tree that is on disk.
struct Tree {
  TreeRole role = TreeRole::primary;
  std::string name;
  Settings settings;
  std::shared_ptr<const TreeKind> kind;
  std::shared_ptr<const MergePolicy> policy;
  TreeShape shape = {};
  Memo memo = {};
};

/// Gives the kind of a tree from its role, name, settings and policy.
using KindFactory = std::function<std::shared_ptr<const TreeKind>(const Tree&)>;

/// All that the manifest says, with every component open. Immutable once it is shared.
struct Layout {
  /// Of the manifest, and of every file that it names.
  StoreFormat format = {};

  /// Bytes for the active and the frozen buffer together.
  std::uint64_t memory = 0;
  Pacing pacing = {};

  /// See merge/space_bounds.h. Format version 1 has no place for it, and so always has the usual
  /// one.
  static constexpr std::uint32_t usual_max_dead_percent = 50;
  std::uint32_t max_dead_percent = usual_max_dead_percent;

  /// The total time that writes have stalled for flushes and merges.
  std::chrono::nanoseconds stalled = {};

  Settings settings = {};

  /// Batches refer to trees by position, so the list changes only while the logs are empty.
  std::vector<Tree> trees = {};

  /// The logs that hold the unflushed batches, oldest first.
  std::vector<LogExtent> logs = {};

  /// The `Batch::state` of the last flushed batch.
  std::string state = {};

  Memo memo = {};

  /// The numbers of the files that this layout names, ascending.
  std::vector<FileNumber> log_files() const;
  std::vector<FileNumber> component_files() const;

  /// Drops the pages of all components from resident memory. They stay readable.
  void release_pages() const;

  /// See `CheckedFile::forget_reads`.
  void forget_reads() const;
};

}  // namespace varve::core
