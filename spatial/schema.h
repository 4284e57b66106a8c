#pragma once

#include <cstddef>
#include <memory>

#include "core/layout.h"
#include "varve/options.h"

// How a store's options become the trees of an engine, and back.

namespace varve::spatial {

inline constexpr std::size_t primary_tree = 0;
inline constexpr std::size_t default_index = 1;

/// The layout of an empty store.
core::Layout new_layout(const Options& given);

/// The `core::KindFactory` of a store.
std::shared_ptr<const core::TreeKind> kind_of(const core::Settings& tree);

/// What the settings of a layout say.
struct Schema {
  /// Made once for each layout, and valid as long as that is.
  static const Schema& of(const core::Layout& layout) { return layout.memo.get<Schema>(layout); }

  explicit Schema(const core::Layout& layout);

  bool is_geographic() const { return !options.planar; }

  Options options;
};

}  // namespace varve::spatial
