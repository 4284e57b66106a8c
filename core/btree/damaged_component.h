#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/btree/leaf.h"
#include "core/io/file_range.h"

namespace varve::core {

/// Salvages the readable leaves of a damaged B+-tree file by scanning for leaf headers, without
/// using the footer or the inner nodes.
class DamagedComponent {
 public:
  struct Find {
    Leaf leaf;
    bool follows_gap;  ///< Unreadable bytes lie between this leaf and the previous one.
  };

  /// What a salvage needs to know about the tree's values.
  struct Values {
    /// Whether these bytes look like a value. A packed one is judged without its dictionary.
    bool (*is_plausible)(std::string_view value, bool is_packed);

    /// Returns as much of a group's lost dictionary as these leaves of the group tell.
    std::string (*rebuild_dictionary)(std::span<const Leaf> leaves);
  };

  /// `size` is the size that the file should have. Where truncation has removed the checksums, only
  /// key order and `values` vouch for a leaf. Throws if the file cannot be opened.
  DamagedComponent(const Folder& folder, FileNumber number, std::uint64_t size,
                   const StoreFormat& format, const Values& values);

  const CheckedFile& file() const { return *file_; }

  /// The salvaged leaves in key order, valid as long as this object.
  const std::vector<Find>& finds() const { return finds_; }

 private:
  // Both return the bytes that they have recognised at `offset`, or 0.
  std::uint64_t take_leaf(std::uint64_t offset, bool follows_gap);
  std::uint64_t take_tables(std::uint64_t offset);

  /// Gives the leaves of the open group this dictionary, or else a rebuilt one.
  void close_group(std::optional<FileRange> dictionary);

  Values values_;
  std::size_t first_of_group_ = 0;  // In `finds_`.
  std::deque<CheckedFile> rebuilt_;
  std::deque<FileRange> dictionaries_;
  std::unique_ptr<CheckedFile> file_;
  std::vector<Find> finds_;
};

}  // namespace varve::core
