#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "varve/database.h"

// Writes to the side trees: plain B+-trees that a `BulkLoad` updates in the same transaction as the
// features. A key is an integer followed by any bytes. `tree` is a position among the side trees.

namespace varve::spatial {

class SideBatch {
 public:
  /// Puts the key (`number`, `bytes`), or erases it if `value` is `nullopt`.
  void put(std::size_t tree, std::int64_t number, std::string_view bytes,
           std::optional<std::string_view> value);

  const std::vector<std::string>& sections() const { return sections_; }

 private:
  std::vector<std::string> sections_;
};

/// A snapshot of the side trees and of the notes: named strings that the owner of the side trees
/// keeps in the manifest. Safe to share between threads.
class SideView {
 public:
  explicit SideView(const Database& database);
  explicit SideView(std::shared_ptr<const core::Version> version);

  std::uint32_t format_version() const;
  std::size_t trees() const;
  bool is_empty(std::size_t tree) const;

  /// False only if the store is known to hold no feature.
  bool may_have_features() const;

  /// The sequence number of the last batch of features.
  std::uint64_t last_batch() const;

  /// The sequence number of the batch that wrote a feature; nothing if there is no such feature.
  std::optional<std::uint64_t> batch_of(const Id& id) const;

  /// A box around all features, and perhaps around places that they have left. Nothing if there are
  /// none, or if it would take a scan to find out.
  std::optional<Box> rough_extent() const;

  /// Looks up the keys that consist of a number with no further bytes. `numbers` must be ascending.
  std::vector<std::optional<std::string>> find(std::size_t tree,
                                               std::span<const std::int64_t> numbers) const;

  /// For each key that starts with `number`, calls `visit` with the bytes that follow the number.
  void for_each(std::size_t tree, std::int64_t number,
                const std::function<void(std::string_view)>& visit) const;

  std::optional<std::string> note(std::string_view name) const;

 private:
  std::shared_ptr<const core::Version> version_;
  std::size_t first_;
};

/// The key under which a note is stored in the layout's settings.
inline std::string setting_of_note(std::string_view name) { return "note " + std::string(name); }

}  // namespace varve::spatial
