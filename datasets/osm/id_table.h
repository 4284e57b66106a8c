#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <unordered_map>

#include "datasets/osm/spill.h"

namespace varve::datasets {

/// Maps the ids of one type of OSM object to values. It is a sorted array, which a sorted file
/// fills by appending, with a coarse index of fences for interpolation search. Ids that arrive
/// out of order wait in a hash table until they are merged in. Unlike libosmium's
/// indexes, it accepts negative ids, and lookups between insertions.
template <class Value>
class IdTable {
 public:
  /// `memory` may be null. Otherwise it must outlive the table.
  explicit IdTable(Spill* memory) : rows_(memory), fences_(memory) {}

  void put(std::int64_t id, const Value& value) {
    if (rows_.empty() || rows_.back().id < id) return rows_.push_back({id, value});
    if (Value* const known = find(id)) {
      *known = value;
      return;
    }
    unsorted_.emplace(id, value);
    if (unsorted_.size() > std::min(rows_.size() / rows_per_unsorted, max_unsorted))
      merge_unsorted();
  }

  /// Returns null if the id is unknown. The pointer is valid until the next `put`.
  Value* find(std::int64_t id) {
    if (rows_.empty() || rows_.back().id < id) return nullptr;
    if (rows_.size() > 2 * fenced_rows_) set_fences();
    if (Row& row = nearest_row(id); row.id == id) return &row.value;
    const auto found = unsorted_.find(id);
    return found == unsorted_.end() ? nullptr : &found->second;
  }

  /// Prefetches the likely row of an id. Forced inline, since GCC would drop the call as having no
  /// effect.
  [[gnu::always_inline]] void prefetch(std::int64_t id) const {
    if (const std::optional<std::size_t> guess = guess_of(id)) __builtin_prefetch(&rows_[*guess]);
  }

 private:
  /// Trades the memory of `unsorted_` against how often the array is rewritten.
  static constexpr std::size_t rows_per_unsorted = 8;
  static constexpr std::size_t max_unsorted = std::size_t{2} << 20;

  static constexpr std::size_t rows_per_fence = 64;
  static constexpr std::uint64_t near = 4;

  struct Row {
    std::int64_t id;
    Value value;
  };

  std::uint64_t distance_of(std::int64_t id) const {
    return static_cast<std::uint64_t>(id) - static_cast<std::uint64_t>(first_id_);
  }

  /// Cuts the ids into ranges of equal length, and notes the row where each starts.
  void set_fences() {
    fenced_rows_ = rows_.size();
    first_id_ = rows_.front().id;
    const std::uint64_t span = distance_of(rows_.back().id);
    shift_ = std::min(63, 64 - std::countl_zero(span / (rows_.size() / rows_per_fence + 1)));
    fences_.resize(0);
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      while (fences_.size() <= distance_of(rows_[row].id) >> shift_) fences_.push_back(row);
    }
  }

  /// Interpolates the row of `id` between two fences. Only a guess: the ids may be spread
  /// unevenly, and the fences may be out of date.
  std::optional<std::size_t> guess_of(std::int64_t id) const {
    const std::uint64_t range = distance_of(id) >> shift_;
    if (fences_.empty() || range >= fences_.size() - 1) return std::nullopt;
    const std::uint64_t rows = fences_[range + 1] - fences_[range];
    const std::uint64_t within = distance_of(id) - (range << shift_);
    return fences_[range] + (within * rows >> shift_);
  }

  /// Galloping search for the last row whose id is at most `id`, or else the first row. A way's
  /// nodes mostly have ids close together, so it starts at the previous result if that is near, and
  /// otherwise at `guess_of`.
  Row& nearest_row(std::int64_t id) {
    const bool is_near = distance_of(id) - distance_of(rows_[last_].id) + near < 2 * near;
    std::size_t low = is_near ? last_ : guess_of(id).value_or(last_);
    if (rows_[low].id == id) return rows_[last_ = low];
    std::size_t high = low + 1;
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

  void merge_unsorted() {
    const auto sorted = static_cast<std::ptrdiff_t>(rows_.size());
    for (const auto& [id, value] : unsorted_) rows_.push_back({id, value});
    unsorted_.clear();
    std::ranges::sort(rows_.begin() + sorted, rows_.end(), {}, &Row::id);
    std::ranges::inplace_merge(rows_, rows_.begin() + sorted, {}, &Row::id);
  }

  SpilledArray<Row> rows_;
  // Ids that arrived out of order; all are below the id of the last row.
  std::unordered_map<std::int64_t, Value> unsorted_;
  std::size_t last_ = 0;

  SpilledArray<std::size_t> fences_;
  std::size_t fenced_rows_ = 0;  // The number of rows when the fences were last set.
  std::int64_t first_id_ = 0;
  int shift_ = 0;
};

}  // namespace varve::datasets
