#include "rtree/curve_index/curve_near_search.h"

namespace varve::rtree {
namespace {

/// The search of a cell stops after about this many new entries, and the cell is quartered to find
/// the rest.
constexpr std::size_t entries_per_cell = 64;

}  // namespace

CurveNearSearch::CurveNearSearch(const core::TreeView& index, const Comparator& comparator,
                                 const MinDistance& min_distance, double reach)
    : index_(index), comparator_(comparator), min_distance_(min_distance), reach_(reach) {
  offer(everywhere, everywhere);
}

void CurveNearSearch::offer(const Box& box, const Item& item) {
  const double distance = min_distance_.tightened(box, min_distance_.at_least(box));
  if (distance <= reach_) frontier_.push(distance, item);
}

std::optional<Entry> CurveNearSearch::step() {
  const Item item = frontier_.pop();
  if (const auto* const entry = std::get_if<const Entry*>(&item)) return **entry;
  open(std::get<Box>(item));
  return std::nullopt;
}

void CurveNearSearch::open(const Box& cell) {
  const Box& grid = comparator_.extent();
  const CellBox cells = comparator_.cells(cell);
  const bool can_split =
      meet(cell, grid) && (cells.east - cells.west > 1 || cells.north - cells.south > 1);
  const std::size_t enough = can_split ? seen_.size() + entries_per_cell : SIZE_MAX;

  CurveSearch search(index_, comparator_, Window(cell));
  const LeafMatch* match = search.next();
  for (; match != nullptr && seen_.size() < enough; match = search.next()) {
    for_each_slot(match->certain | match->uncertain, [&](std::size_t slot) {
      const auto [entry, is_new] = seen_.insert({match->leaf.box(slot), match->leaf.id(slot)});
      if (is_new) offer(entry->box, &*entry);
    });
  }
  const Visits more = search.visits();
  visits_ = {std::max(visits_.components, more.components), visits_.nodes + more.nodes,
             visits_.entries + more.entries};
  if (match != nullptr) quarter(cell);
}

void CurveNearSearch::quarter(const Box& cell) {
  const Box inside = clipped(cell, comparator_.extent());
  const double x = centre_x(inside);
  const double y = centre_y(inside);
  for (const Box& part : {Box{cell.west, cell.south, x, y}, Box{x, cell.south, cell.east, y},
                          Box{cell.west, y, x, cell.north}, Box{x, y, cell.east, cell.north}}) {
    offer(part, part);
  }
}

}  // namespace varve::rtree
