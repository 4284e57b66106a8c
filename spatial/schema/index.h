#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "core/version/layout.h"
#include "rtree/entry/comparator.h"
#include "varve/options.h"

namespace varve::spatial {

/// One spatial index. Turns its options into an engine tree, and feature changes into index
/// entries.
class Index {
 public:
  /// Throws if the definition is invalid, with a message that lists what is allowed.
  Index(IndexDefinition definition, const Box& extent);

  /// Reconstructs the index from the settings of a tree that `new_tree` made.
  static Index of(const core::Tree& tree);

  /// The kind of a tree that `new_tree` made.
  static std::shared_ptr<const core::TreeKind> kind_of(const core::Tree& tree);

  /// Empties the tree of a damaged index, and marks it as given up: unusable until it is rebuilt.
  static void mark_unusable(core::Tree& tree);

  /// Throws if `mark_unusable` has marked the index and it has not been rebuilt yet.
  void require_usable() const;
  bool is_usable() const { return is_usable_; }

  /// The definition, with the policy in its canonical, complete form.
  const IndexDefinition& definition() const { return definition_; }
  const rtree::Comparator& comparator() const { return comparator_; }
  bool is_lazy() const { return is_lazy_; }
  bool is_rtree() const { return is_rtree_; }

  /// The partitioner in effect: the one that the options name, or else the default for the policy.
  const std::string& partitioner() const { return partitioner_; }

  core::Tree new_tree() const;

  /// Whether this index can reuse the components of `other` without a rebuild.
  bool has_same_entries_as(const Index& other) const;

  /// Appends to `section` the entries that move a feature from `old_box` to `new_box` in batch
  /// `sequence`. A lazy index ignores `old_box`, so its writer need not look the old feature up.
  void put_change(std::string& section, const core::Key& id, std::uint64_t sequence,
                  const std::optional<Box>& old_box, const std::optional<Box>& new_box) const;

 private:
  std::shared_ptr<const core::TreeKind> kind() const;

  IndexDefinition definition_;
  Box extent_;
  rtree::Comparator comparator_;
  bool is_lazy_;
  bool is_rtree_;
  bool is_usable_ = true;
  std::string partitioner_;
};

}  // namespace varve::spatial
