#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "core/btree/leaf.h"

namespace varve::core {

/// Salvages the readable leaves of a damaged B+-tree file by scanning for leaf headers, without
/// using the footer or the inner nodes.
class DamagedComponent {
 public:
  struct Find {
    Leaf leaf;
    bool follows_gap;  ///< Unreadable bytes lie between this leaf and the previous one.
  };

  /// `size` is the size that the file should have. Where truncation has removed the checksums, only
  /// key order and `is_value` vouch for a leaf. Throws if the file cannot be opened.
  DamagedComponent(const Folder& folder, FileNumber number, std::uint64_t size,
                   const StoreFormat& format,
                   const std::function<bool(std::string_view)>& is_value);

  const CheckedFile& file() const { return *file_; }

  /// The salvaged leaves in key order, valid as long as this object.
  const std::vector<Find>& finds() const { return finds_; }

 private:
  std::unique_ptr<CheckedFile> file_;
  std::vector<Find> finds_;
};

}  // namespace varve::core
