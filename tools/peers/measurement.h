#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "tools/peers/contender.h"
#include "tools/peers/shape_measurement.h"

namespace varve::peers {

struct QueryResult {
  std::string name;
  double microseconds = 0;             ///< For one window, on average.
  std::vector<std::uint64_t> answers;  ///< One for each window.
};

struct Measurement {
  double records_per_second = 0;
  double bytes_per_record = 0;
  /// How far the process grew while the store was at work, with the files that it had mapped.
  double peak_mebibytes = 0;
  std::vector<QueryResult> queries;
  std::vector<ShapeResult> shapes;
};

using Factory = std::function<std::unique_ptr<Contender>(const std::string& folder)>;

/// Runs the whole workload on a new store in `folder`, and removes that afterwards.
Measurement measure(const Factory& make, const std::string& folder, const Workload& workload);

}  // namespace varve::peers
