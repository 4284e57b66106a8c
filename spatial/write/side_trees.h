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

// Side trees are plain B+-trees beside the features, which a `BulkLoad` writes in the same
// transaction. A key is a number and then some bytes; a tree is known by its position among them.

namespace varve::spatial {

class SideBatch {
 public:
  /// No value erases the key.
  void put(std::size_t tree, std::int64_t number, std::string_view bytes,
           std::optional<std::string_view> value);

  const std::vector<std::string>& sections() const { return sections_; }

 private:
  std::vector<std::string> sections_;
};

/// The side trees at one moment, and the notes that their owner keeps with them. Safe to share
/// between threads. What it gives lasts as long as it does.
class SideView {
 public:
  explicit SideView(const Database& database);
  explicit SideView(std::shared_ptr<const core::Version> version);

  std::size_t trees() const;
  bool is_empty(std::size_t tree) const;

  /// Whether anything has ever been written to the store beside them.
  bool has_had_features() const;

  /// The values of keys that are a number alone. The numbers must rise.
  std::vector<std::optional<std::string_view>> find(std::size_t tree,
                                                    std::span<const std::int64_t> numbers) const;

  /// Gives the bytes of each key that starts with this number.
  void for_each(std::size_t tree, std::int64_t number,
                const std::function<void(std::string_view)>& visit) const;

  std::optional<std::string> note(std::string_view name) const;

 private:
  std::shared_ptr<const core::Version> version_;
  std::size_t first_;
};

/// The setting of the store that holds a note.
inline std::string setting_of_note(std::string_view name) { return "note " + std::string(name); }

}  // namespace varve::spatial
