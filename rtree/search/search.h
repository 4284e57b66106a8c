#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "rtree/component/packed_tree.h"
#include "rtree/search/node_kernels.h"
#include "rtree/search/region.h"

// Searches of an R-tree index. `IndexView` selects the packed trees, in memory and on disk, that
// meet a window. `WindowWalk` descends those trees, testing a whole node at a time with the SIMD
// `NodeKernels` and, for a shape, a `Region`. `WindowSearch` adds the cancelling of negative
// entries, and implements `Search`. `TreeNearSearch` is the best-first nearest search, and
// implements `NearSearch`. The curve index implements the same two interfaces.

namespace varve::rtree {

/// The entries of one leaf whose box meets a window. Bit i is about slot i.
struct LeafMatch {
  Leaf leaf;
  std::uint32_t certain = 0;    ///< Entries whose box alone proves the match.
  std::uint32_t uncertain = 0;  ///< Entries whose geometry must be tested.
};

/// The number of bits that are set. For plain x86-64, `std::popcount` is a call into a library.
inline std::uint32_t slot_count(std::uint32_t slots) {
  slots -= slots >> 1 & 0x55555555;
  slots = (slots & 0x33333333) + (slots >> 2 & 0x33333333);
  return ((slots + (slots >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24;
}

template <class Visit>
void for_each_slot(std::uint32_t slots, Visit&& visit) {
  for (; slots != 0; slots &= slots - 1) visit(static_cast<std::size_t>(std::countr_zero(slots)));
}

inline std::uint32_t first_slots(std::size_t count) {
  return count >= leaf_capacity ? UINT32_MAX : (1U << count) - 1;
}

/// Asks `verdict_on` about each slot in `slots`. In the result, `meet` has the slots judged `maybe`
/// or `yes`, and `certain` has the slots judged `yes`.
template <class VerdictOn>
SlotMasks judge_slots(std::uint32_t slots, const VerdictOn& verdict_on) {
  SlotMasks masks;
  for_each_slot(slots, [&](std::size_t slot) {
    const Verdict verdict = verdict_on(slot);
    if (verdict != Verdict::no) masks.meet |= 1U << slot;
    if (verdict == Verdict::yes) masks.certain |= 1U << slot;
  });
  return masks;
}

[[gnu::always_inline]] inline SlotMasks test_against_part(const NodeKernels& kernels,
                                                          const Leaf& leaf, const Window& window,
                                                          std::size_t part) {
  const bool has_points = leaf.kind() == LeafKind::points;
  const CompactLeafHeader* const header = leaf.scaling();
  if (header == nullptr)
    return (has_points ? kernels.points : kernels.boxes)(leaf.doubles(), window.parts()[part]);
  const auto& by_width = has_points ? kernels.scaled_points : kernels.scaled_boxes;
  const SlotMasks masks =
      by_width[header->step_bytes - 2U](leaf.steps(), {window.scaled_part(part), *header});
  return {masks.meet & first_slots(header->size), masks.certain & first_slots(header->size)};
}

/// Tests a leaf against one part of a window, leaving out entries that meet an earlier part, so
/// that a search finds each entry once. Whether an entry is certain depends on its box alone.
inline SlotMasks test_leaf(const NodeKernels& kernels, const Leaf& leaf, const Window& window,
                           std::size_t part, Region* region) {
  SlotMasks masks = test_against_part(kernels, leaf, window, part);
  for (std::size_t earlier = 0; earlier < part; ++earlier)
    masks.meet &= ~test_against_part(kernels, leaf, window, earlier).meet;
  if (region == nullptr) return masks;
  return judge_slots(masks.meet,
                     [&](std::size_t slot) { return region->of_entry(leaf.box(slot)); });
}

/// What a search has read.
struct Visits {
  std::uint64_t components = 0;
  std::uint64_t nodes = 0;  ///< Leaves included.
  std::uint64_t entries = 0;

  friend Visits operator+(const Visits& a, const Visits& b) {
    return {a.components + b.components, a.nodes + b.nodes, a.entries + b.entries};
  }
};

enum class Goal {
  list,   ///< Report every entry.
  count,  ///< A search may count certain entries instead of reporting them.
};

/// Finds the entries of an index that meet a window, each once. Each index structure has an
/// implementation.
class Search {
 public:
  virtual ~Search() = default;

  /// Returns the matches in the next leaf, or null at the end. The result is valid until the next
  /// call, but its ids are valid as long as the version.
  virtual const LeafMatch* next() = 0;

  /// Certain matches that were counted without being returned by `next`. Valid once the search has
  /// ended.
  virtual std::uint64_t counted() const = 0;

  virtual Visits visits() const = 0;
};

}  // namespace varve::rtree
