#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "core/base/arena.h"
#include "core/tree/tree_kind.h"
#include "rtree/component/rtree_component.h"
#include "rtree/component/segment_list.h"
#include "rtree/entry/comparator.h"

namespace varve::rtree {

/// The memory component of an R-tree.
///
/// A write only appends. What has arrived is packed into segments (segment_list.h), which have the
/// format of disk components and are searched by the same code.
class RTreeMemory final : public core::MemoryComponent {
 public:
  explicit RTreeMemory(const Comparator& comparator);

  void apply(std::string_view section, std::string_view origin) override;
  std::size_t entries() const override { return places_.size(); }
  std::size_t bytes() const override;
  void prepare_for_readers() override { segments_.keep_up_with(entries()); }

  /// Emits the entries in [`begin`, `end`) in the comparator's order, leaving out positive and
  /// negative entries that cancel.
  void emit_sorted(std::size_t begin, std::size_t end,
                   const std::function<void(const Entry&)>& emit) const;

  /// Returns packed segments that together hold the first `visible` entries.
  core::Components packed(std::size_t visible) const { return segments_.covering(visible); }

  /// See `SegmentList::settle`.
  void settle() const { segments_.settle(); }

 private:
  Entry operator[](std::size_t position) const;

  Comparator comparator_;
  core::Arena arena_;
  core::StableArray<std::string_view> places_{
      arena_};  // The bytes of each entry in the arena, as `put_entry` encoded them.
  std::size_t section_bytes_ = 0;
  mutable SegmentList segments_;  // Last, since its thread reads all the others.
};

}  // namespace varve::rtree
