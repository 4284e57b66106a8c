#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "rtree/component/packed_tree.h"
#include "rtree/search/node_kernels.h"
#include "rtree/search/region.h"

namespace varve::rtree {

/// The entries of one leaf whose box meets a window. Bit i is about slot i.
struct LeafMatch {
  Leaf leaf;
  std::uint32_t certain = 0;    ///< Their geometry meets it too.
  std::uint32_t uncertain = 0;  ///< Only their geometry can tell.
};

template <class Visit>
void for_each_slot(std::uint32_t slots, Visit&& visit) {
  for (; slots != 0; slots &= slots - 1) visit(static_cast<std::size_t>(std::countr_zero(slots)));
}

inline std::uint32_t first_slots(std::size_t count) {
  return count >= leaf_capacity ? UINT32_MAX : (1U << count) - 1;
}

/// Of these slots, those that `verdict_on` does not rule out, and those that it takes.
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

/// Tests a leaf against the last of these parts of a window. An entry belongs to the first part
/// that its box meets, so it is found once; whether it is certain depends on its box alone.
inline SlotMasks test_leaf(const NodeKernels& kernels, const Leaf& leaf, std::span<const Box> parts,
                           Region* region) {
  const auto test = leaf.kind() == LeafKind::points ? kernels.points : kernels.boxes;
  SlotMasks masks = test(leaf.coordinates(), parts.back());
  for (const Box& earlier : parts.first(parts.size() - 1))
    masks.meet &= ~test(leaf.coordinates(), earlier).meet;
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

/// Finds the entries of an index that meet a window, each once, whatever its structure.
class Search {
 public:
  virtual ~Search() = default;

  /// Valid until the next call, though its ids last as long as the version; null at the end.
  virtual const LeafMatch* next() = 0;

  /// At the end: how many certain entries were counted and not reported.
  virtual std::uint64_t counted() const = 0;

  virtual Visits visits() const = 0;
};

}  // namespace varve::rtree
