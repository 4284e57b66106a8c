#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "core/version/layout.h"
#include "spatial/schema/index.h"
#include "varve/options.h"

namespace varve::spatial {

/// The indexes are the trees after the primary, and the one named `default` is the first. Side
/// trees come last: plain B+-trees that a higher layer keeps in step with the features.
inline constexpr std::size_t primary_tree = 0;
constexpr std::size_t tree_of_index(std::size_t index) { return index + 1; }

/// How a store's options and indexes become the trees of an engine, and back.
struct Schema {
  /// Made once for each layout, and valid as long as that is.
  static const Schema& of(const core::Layout& layout) { return layout.memo.get<Schema>(layout); }

  explicit Schema(const core::Layout& layout);

  /// Throws if any of it makes no sense. `others` are the indexes beside `default`.
  explicit Schema(const Options& given, const std::vector<IndexDefinition>& others = {});

  /// The layout of an empty store.
  core::Layout new_layout() const;

  bool is_geographic() const { return !options.planar; }
  std::vector<IndexDefinition> other_indexes() const;

  /// The position among `indexes`. Throws, listing them, if there is none of that name.
  std::size_t index_named(std::string_view name) const;

  Options options;
  std::vector<Index> indexes;
};

core::Tree new_side_tree(std::string name);
std::span<const core::Tree> side_trees_of(const core::Layout& layout);

/// The `core::KindFactory` of a store.
std::shared_ptr<const core::TreeKind> kind_of(const core::Tree& tree);

}  // namespace varve::spatial
