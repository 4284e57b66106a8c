#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/experiments/advice/comparison.h"
#include "tools/report/report.h"

namespace varve::experiments {

/// Returns a warning, with advice, if the largest made-up windows cover most of the data.
std::optional<std::string> coverage_warning(const datasets::WindowWorkload& workload);

/// `source` says where the records came from. With no queries, there is only a table of the writes.
report::Report compare_report(const std::string& source, const Comparison& comparison);

/// Adds the charts and maps, which only a page shows. The comparison must be of whole trials.
void add_figures(report::Report& report, const Comparison& comparison);

/// Such as `420 m × 280 m`, for the queries of one size.
std::string size_in_words(const Comparison& comparison, std::size_t size);

}  // namespace varve::experiments
