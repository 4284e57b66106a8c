#include "rtree/search/window_search.h"

#include <bit>

namespace varve::rtree {
namespace {

/// Nearly every probe is for an entry that is not cancelled, and should end at an empty slot.
constexpr std::size_t slots_per_entry = 4;

}  // namespace

void Cancellations::build_table() {
  table_.resize(std::bit_ceil(slots_per_entry * entries_.size()));
  for (std::uint32_t i = 0; i < entries_.size(); ++i) {
    std::size_t at = home(entries_[i].id);
    while (table_[at] != 0) at = (at + 1) & (table_.size() - 1);
    table_[at] = i + 1;
  }
}

std::uint32_t Cancellations::cancel(const Leaf& leaf, std::uint32_t slots) {
  if (table_.empty()) build_table();
  std::uint32_t cancelled = 0;
  for_each_slot(slots, [&](std::size_t slot) {
    const core::Key id = leaf.id(slot);
    for (std::size_t at = home(id); table_[at] != 0; at = (at + 1) & (table_.size() - 1)) {
      Entry& entry = entries_[table_[at] - 1];
      if (entry.id != id || !entry.negative || entry.box != leaf.box(slot)) continue;
      entry.negative = false;
      cancelled |= 1U << slot;
      return;
    }
  });
  return cancelled;
}

WindowSearch::WindowSearch(const IndexView& index_view, const Window& window, Goal goal,
                           Region* region)
    : selected_(index_view.select(window)), walk_(selected_.positive, window, goal, region) {
  if (selected_.negative.empty()) return;
  WindowWalk negatives(selected_.negative, window, goal, region);
  while (const LeafMatch* const match = negatives.next()) {
    for_each_slot(match->certain | match->uncertain, [&](std::size_t slot) {
      cancellations_.add({match->leaf.box(slot), match->leaf.id(slot), true});
    });
  }
  counted_negative_ = negatives.counted();
  selected_.visits = selected_.visits + negatives.visits();
}

const LeafMatch* WindowSearch::next() {
  while (LeafMatch* const match = walk_.next()) {
    if (cancellations_.empty()) return match;
    const std::uint32_t live =
        ~cancellations_.cancel(match->leaf, match->certain | match->uncertain);
    match->certain &= live;
    match->uncertain &= live;
    if ((match->certain | match->uncertain) != 0) return match;
  }
  return nullptr;
}

}  // namespace varve::rtree
