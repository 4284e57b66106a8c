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

/// One spatial index: what its options mean for its tree and for the entries that it gets.
class Index {
 public:
  /// Throws, saying what would be right, if the definition makes no sense.
  Index(IndexDefinition definition, const Box& extent);

  /// The index that `new_tree` made this tree for.
  static Index of(const core::Tree& tree);

  /// The kind of a tree that `new_tree` made.
  static std::shared_ptr<const core::TreeKind> kind_of(const core::Tree& tree);

  /// Empties such a tree, and marks it as one that must be built again.
  static void give_up(core::Tree& tree);

  /// Throws if the index has been given up.
  void require_whole() const;
  bool is_whole() const { return is_whole_; }

  /// With its policy spelled out.
  const IndexDefinition& definition() const { return definition_; }
  const rtree::Comparator& comparator() const { return comparator_; }
  bool is_lazy() const { return is_lazy_; }
  bool is_rtree() const { return is_rtree_; }

  /// The one in effect, which the options may leave open.
  const std::string& partitioner() const { return partitioner_; }

  core::Tree new_tree() const;

  /// Whether the components of `other` would do for this index as they are.
  bool has_same_entries_as(const Index& other) const;

  /// The box under which a feature with these bounds and properties is in this index, if it is.
  std::optional<Box> box_of(const std::optional<Box>& bounds, std::string_view properties) const;

  /// Adds the entries for a feature that batch `sequence` takes from one box to another. A lazy
  /// index ignores the old box, which its writer need not know.
  void put_change(std::string& section, const core::Key& id, std::uint64_t sequence,
                  const std::optional<Box>& old_box, const std::optional<Box>& new_box) const;

 private:
  std::shared_ptr<const core::TreeKind> kind() const;

  IndexDefinition definition_;
  Box extent_;
  rtree::Comparator comparator_;
  bool is_lazy_;
  bool is_rtree_;
  bool is_whole_ = true;
  std::string partitioner_;
};

}  // namespace varve::spatial
