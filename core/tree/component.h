#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/base/key.h"

namespace varve::core {

class CheckedFile;

/// What a component covers: a range of keys, or a box. `other` must be of the same tree kind.
class Bounds {
 public:
  virtual ~Bounds() = default;

  virtual bool overlaps(const Bounds& other) const = 0;

  /// Whether two components may belong to one run. In a B+-tree they must not overlap.
  virtual bool may_share_run(const Bounds& other) const = 0;

  virtual std::unique_ptr<Bounds> united(const Bounds& other) const = 0;

  /// The key that orders a component within its run: the sort key of its first entry.
  virtual Key place() const = 0;
};

/// Consecutive leaves of a component file.
struct BlockRange {
  std::uint64_t first = 0;
  std::uint64_t count = 0;
};

/// What a component holds.
struct Contents {
  BlockRange blocks;
  std::uint64_t entries = 0;
  /// The bytes of the entries alone, with no overhead of pages: what policies call size.
  std::uint64_t size = 0;
};

/// A component as the manifest names it.
struct ComponentRecord {
  std::uint64_t file = 0;
  std::uint64_t file_size = 0;
  Contents contents;
};

/// Sorted entries that never change. Each tree kind has its own subclass, which can read them.
class Component {
 public:
  explicit Component(const ComponentRecord& record) : record_(record) {}
  virtual ~Component() = default;

  const ComponentRecord& record() const { return record_; }
  std::uint64_t size() const { return record_.contents.size; }

  const BlockRange& blocks() const { return record_.contents.blocks; }
  virtual const Bounds& bounds() const = 0;

  virtual const CheckedFile& file() const = 0;

  /// Reads the whole component, and throws `corrupt` at the first fault.
  virtual void verify() const;

  /// The component's share of its file's size on disk.
  virtual std::uint64_t bytes() const { return record_.file_size; }

  /// Returns a range of this component's blocks, counted from its first block, as a component of
  /// the same file. Only B+-tree components can be sliced.
  virtual std::shared_ptr<const Component> slice(BlockRange range) const;

  /// Whether `other` is this component, or a slice of it.
  bool contains(const Component& other) const {
    return this == &other || (other.blocks().count > 0 && other.record_.file == record_.file &&
                              other.blocks().first - blocks().first < blocks().count);
  }

 protected:
  /// Throws `corrupt` unless `found` equals the entry count in the manifest.
  void require_entries(std::uint64_t found) const;

 private:
  ComponentRecord record_;
};

using Components = std::vector<std::shared_ptr<const Component>>;

inline Key place_of(const std::shared_ptr<const Component>& component) {
  return component->bounds().place();
}

std::uint64_t size_of(const Components& components);

/// Returns the union of the components' bounds. The list must not be empty.
std::unique_ptr<Bounds> bounds_of(const Components& components);

Components overlapping(const Components& components, const Bounds& bounds);

/// The number of components of about `part_size` into which `size` bytes are cut; at least one.
inline std::uint64_t parts_of(std::uint64_t size, std::uint64_t part_size) {
  assert(part_size > 0);
  return std::max<std::uint64_t>((size + part_size / 2) / part_size, 1);
}

}  // namespace varve::core
