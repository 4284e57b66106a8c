#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "core/btree/leaf.h"

namespace varve::core {

/// The leaves that can still be read of a B+-tree's file, found without its footer or inner nodes.
class DamagedComponent {
 public:
  struct Find {
    Leaf leaf;
    bool follows_gap;  ///< Something unreadable lies between it and the one before.
  };

  /// `size` is what the file should have. Where its checksums have been cut off, only
  /// `is_value` vouches for what is found. Throws if there is no file to read.
  DamagedComponent(const Folder& folder, FileNumber number, std::uint64_t size,
                   const StoreFormat& format,
                   const std::function<bool(std::string_view)>& is_value);

  const CheckedFile& file() const { return *file_; }

  /// They last as long as the damaged component.
  const std::vector<Find>& finds() const { return finds_; }

 private:
  std::unique_ptr<CheckedFile> file_;
  std::vector<Find> finds_;
};

}  // namespace varve::core
