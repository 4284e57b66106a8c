#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "varve/box.h"

namespace varve::peers {

using Position = std::array<double, 2>;

struct Record {
  std::int64_t id = 0;
  double x = 0;
  double y = 0;
  std::string_view properties;

  /// What a store gives for a whole record, to show that it has read each part.
  std::uint64_t digest() const;
};

/// Points with the ids from 0 up, shuffled, and random letters; moves of them; and windows on them.
/// Always the same.
class Workload {
 public:
  static constexpr std::size_t batch_size = 1000;

  /// `points` is `clustered`, `uniform`, or a file of pairs of little-endian doubles.
  Workload(const std::string& points, std::size_t records, std::size_t letters);

  std::size_t size() const { return ids_.size(); }

  /// As it is loaded.
  Record record(std::size_t position) const;

  /// The same record, at the place where some other was loaded.
  Record moved(std::size_t position) const;

  /// 360 * 10^-sigma by 180 * 10^-sigma degrees, centred on loaded points.
  std::vector<Box> windows(int sigma, std::size_t count) const;

  /// Calls `write` with each batch of the load.
  template <class Write>
  void load(const Write& write) const {
    in_batches(size(), write, [this](std::size_t i) { return record(i); });
  }

  /// Every tenth record is moved.
  std::size_t moves() const { return size() / 10; }

  template <class Write>
  void move(const Write& write) const {
    in_batches(moves(), write, [this](std::size_t i) { return moved(10 * i); });
  }

 private:
  template <class Write, class Make>
  static void in_batches(std::size_t count, const Write& write, const Make& make) {
    std::vector<Record> batch;
    for (std::size_t at = 0; at < count;) {
      batch.clear();
      for (const std::size_t end = std::min(count, at + batch_size); at < end; ++at)
        batch.push_back(make(at));
      write(std::span<const Record>(batch));
    }
  }

  std::vector<Position> positions_;
  std::vector<std::uint32_t> ids_;
  std::size_t property_size_;
  std::string properties_;  // Of the first records. Later ones go round again.
};

Box window_at(const Record& centre, int sigma);

inline bool holds(const Box& window, double x, double y) {
  return window.west <= x && x <= window.east && window.south <= y && y <= window.north;
}

}  // namespace varve::peers
