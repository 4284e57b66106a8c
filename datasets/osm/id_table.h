#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace varve::datasets {

/// Maps the ids of one kind of OSM object to values: a sorted array, which a sorted file fills by
/// appending. Unlike libosmium's indexes it takes negative ids, and lookups between additions.
template <class Value>
class IdTable {
 public:
  void add(std::int64_t id, const Value& value) {
    if (sorted_ == rows_.size() && (rows_.empty() || rows_.back().id < id)) ++sorted_;
    rows_.push_back({id, value});
  }

  /// Until `settle`, this may miss what was added out of order: sorting for each would be
  /// quadratic.
  const Value* find(std::int64_t id) {
    if (rows_.size() > 2 * sorted_) settle();
    if (sorted_ == 0) return nullptr;
    // The nodes of a way mostly have ids close together, so the search spreads from the last one.
    std::size_t low = last_;
    std::size_t high = last_ + 1;
    for (std::size_t step = 1; low > 0 && rows_[low].id > id; step *= 8) {
      high = low;
      low -= std::min(low, step);
    }
    for (std::size_t step = 1; high < sorted_ && rows_[high].id <= id; step *= 8) {
      low = high;
      high = std::min(sorted_, high + step);
    }
    for (std::size_t left = high - low; left > 1; left -= left / 2) {
      low += rows_[low + left / 2].id <= id ? left / 2 : 0;
    }
    last_ = low;
    return rows_[low].id == id ? &rows_[low].value : nullptr;
  }

  /// Makes every row findable. Of rows with one id, the last counts.
  void settle() {
    const auto unsorted = rows_.begin() + static_cast<std::ptrdiff_t>(sorted_);
    std::ranges::stable_sort(unsorted, rows_.end(), {}, &Row::id);
    std::ranges::inplace_merge(rows_, unsorted, {}, &Row::id);
    sorted_ = rows_.size();
  }

 private:
  struct Row {
    std::int64_t id;
    Value value;
  };

  std::vector<Row> rows_;
  std::size_t sorted_ = 0;
  std::size_t last_ = 0;
};

}  // namespace varve::datasets
