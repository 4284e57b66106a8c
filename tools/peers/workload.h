#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "varve/box.h"

namespace varve::peers {

struct Record {
  std::int64_t id = 0;
  double x = 0;
  double y = 0;
  std::string_view properties;
};

/// Points with shuffled ids and 100 random letters each, and windows on them. Always the same.
class Workload {
 public:
  static constexpr std::size_t batch_size = 1000;

  /// The file holds pairs of little-endian doubles. With no file, the points are made up.
  Workload(const std::string& points_file, std::size_t records);
  Workload(const Workload&) = delete;
  Workload& operator=(const Workload&) = delete;

  const std::vector<Record>& records() const { return records_; }

  /// 360 * 10^-sigma by 180 * 10^-sigma degrees, centred on stored points.
  std::vector<Box> windows(int sigma, std::size_t count) const;

 private:
  std::string properties_;
  std::vector<Record> records_;
};

}  // namespace varve::peers
