#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <unordered_map>
#include <vector>

namespace varve::datasets {

/// Maps the ids of one kind of OSM object to values: a sorted array, which a sorted file fills by
/// appending. Unlike libosmium's indexes it takes negative ids, and lookups between additions.
template <class Value>
class IdTable {
 public:
  /// The memory must outlive the table.
  explicit IdTable(std::pmr::memory_resource* memory) : rows_(memory) {}

  void put(std::int64_t id, const Value& value) {
    if (rows_.empty() || rows_.back().id < id) return rows_.push_back({id, value});
    if (Value* const known = find(id)) {
      *known = value;
      return;
    }
    strays_.emplace(id, value);
    if (strays_.size() > std::min(rows_.size() / rows_per_stray, max_strays)) sort_in_strays();
  }

  /// Valid until the next `put`.
  Value* find(std::int64_t id) {
    if (rows_.empty()) return nullptr;
    if (Row& row = nearest_row(id); row.id == id) return &row.value;
    const auto stray = strays_.find(id);
    return stray == strays_.end() ? nullptr : &stray->second;
  }

 private:
  /// Weighs the memory of the hash table against how often the array is rewritten.
  static constexpr std::size_t rows_per_stray = 8;
  static constexpr std::size_t max_strays = std::size_t{2} << 20;

  struct Row {
    std::int64_t id;
    Value value;
  };

  /// The nodes of a way mostly have ids close together, so the search spreads from the last one.
  Row& nearest_row(std::int64_t id) {
    std::size_t low = last_;
    std::size_t high = last_ + 1;
    for (std::size_t step = 1; low > 0 && rows_[low].id > id; step *= 8) {
      high = low;
      low -= std::min(low, step);
    }
    for (std::size_t step = 1; high < rows_.size() && rows_[high].id <= id; step *= 8) {
      low = high;
      high = std::min(rows_.size(), high + step);
    }
    for (std::size_t left = high - low; left > 1; left -= left / 2) {
      low += rows_[low + left / 2].id <= id ? left / 2 : 0;
    }
    last_ = low;
    return rows_[low];
  }

  void sort_in_strays() {
    const auto sorted = static_cast<std::ptrdiff_t>(rows_.size());
    for (const auto& [id, value] : strays_) rows_.push_back({id, value});
    strays_.clear();
    std::ranges::sort(rows_.begin() + sorted, rows_.end(), {}, &Row::id);
    std::ranges::inplace_merge(rows_, rows_.begin() + sorted, {}, &Row::id);
  }

  std::pmr::vector<Row> rows_;
  std::unordered_map<std::int64_t, Value> strays_;  // What came out of order, below the last row.
  std::size_t last_ = 0;
};

}  // namespace varve::datasets
