#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/experiments/windows/window_experiment.h"
#include "tools/report/report.h"

namespace varve::experiments {

/// Returns a warning, with advice, if the largest windows cover most of the data.
std::optional<std::string> coverage_warning(const datasets::WindowWorkload& workload);

/// `source` says where the records came from.
report::Report window_report(const std::string& source, const datasets::WindowWorkload& workload,
                             const Trials<WindowTrial>& trials);

/// The charts and maps of that report.
std::vector<report::Section> window_figures(const datasets::WindowWorkload& workload,
                                            const Trials<WindowTrial>& trials);

}  // namespace varve::experiments
