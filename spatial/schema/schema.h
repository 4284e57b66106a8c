#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "core/version/layout.h"
#include "spatial/feature/record.h"
#include "spatial/filter/condition_table.h"
#include "spatial/schema/index.h"
#include "varve/options.h"

// The engine knows only trees and opaque settings; this folder maps a store's options onto them.
// `Schema` converts `Options` to a `core::Layout` and back, with one `Index` (index.h) for each
// spatial index. settings.h encodes the values that the manifest stores, lazy_ids.h has the keys
// and the merge filter of lazy indexes, and store_counters.h has the counters that every batch
// carries.

namespace varve::spatial {

/// The order of trees in a layout: the primary, then the indexes starting with `default`, then the
/// side trees (plain B+-trees that a higher layer keeps in step with the features).
inline constexpr std::size_t primary_tree = 0;
constexpr std::size_t tree_of_index(std::size_t index) { return index + 1; }

/// How a store's options and indexes become the trees of an engine, and back.
struct Schema {
  /// Returns the layout's schema, which is built on first use and is valid as long as the layout.
  static const Schema& of(const core::Layout& layout) { return layout.memo.get<Schema>(layout); }

  explicit Schema(const core::Layout& layout);

  /// Throws if an option or an index definition is invalid. `others` are the indexes other than
  /// `default`.
  explicit Schema(const Options& given, const std::vector<IndexDefinition>& others = {});

  /// The layout of an empty store.
  core::Layout new_layout() const;

  bool is_geographic() const { return !options.planar; }
  std::vector<IndexDefinition> other_indexes() const;

  /// Returns the position in `indexes`. Throws, listing the valid names, if no index has this name.
  std::size_t index_named(std::string_view name) const;

  /// Which indexes hold a feature that has coordinates. Bit i stands for `indexes[i]`.
  std::uint64_t indexes_holding(const RecordView& record) const {
    return conditions_.satisfied_by(record.properties());
  }

  Options options;
  std::vector<Index> indexes;

 private:
  void add(Index index);

  ConditionTable conditions_;
};

/// Whether the primary tree has postings. In format version 1 it has none, whatever the options.
inline bool has_postings(const core::Layout& layout) {
  return layout.format.version > 1 && Schema::of(layout).options.tag_index;
}

core::Tree new_side_tree(std::string name);
std::span<const core::Tree> side_trees_of(const core::Layout& layout);

/// The `core::KindFactory` of a store.
std::shared_ptr<const core::TreeKind> kind_of(const core::Tree& tree);

}  // namespace varve::spatial
