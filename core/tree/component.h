#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/base/key.h"

namespace varve::core {

class CheckedFile;

/// What a component covers: a range of keys, or a box. Both sides of a call are of one tree kind.
class Bounds {
 public:
  virtual ~Bounds() = default;

  virtual bool overlaps(const Bounds& other) const = 0;

  /// Whether two components may be of one run: in a B+-tree only if they do not overlap.
  virtual bool may_share_run(const Bounds& other) const = 0;

  virtual std::unique_ptr<Bounds> united(const Bounds& other) const = 0;

  /// Where it lies in its tree's order: that of its first entry.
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

  /// Reads all of it, and throws at the first thing that is wrong.
  virtual void verify() const;

  /// Its share of its file.
  virtual std::uint64_t bytes() const { return record_.file_size; }

  /// Some of its blocks, counted from its first, as a component. Only a B+-tree's can be sliced.
  virtual std::shared_ptr<const Component> slice(BlockRange range) const;

  /// Whether the other is this one, or a slice of it.
  bool contains(const Component& other) const {
    return this == &other || (other.blocks().count > 0 && other.record_.file == record_.file &&
                              other.blocks().first - blocks().first < blocks().count);
  }

 protected:
  /// Throws unless the manifest says the same.
  void require_entries(std::uint64_t found) const;

 private:
  ComponentRecord record_;
};

using Components = std::vector<std::shared_ptr<const Component>>;

inline Key place_of(const std::shared_ptr<const Component>& component) {
  return component->bounds().place();
}

std::uint64_t size_of(const Components& components);

/// There must be a component.
std::unique_ptr<Bounds> bounds_of(const Components& components);

Components overlapping(const Components& components, const Bounds& bounds);

/// Into how many components of about `part_size` so much is cut.
inline std::uint64_t parts_of(std::uint64_t size, std::uint64_t part_size) {
  assert(part_size > 0);
  return std::max<std::uint64_t>((size + part_size / 2) / part_size, 1);
}

}  // namespace varve::core
