#pragma once

#include <string>
#include <vector>

#include "tools/experiments/advice/comparison.h"
#include "tools/report/report.h"

namespace varve::experiments {

// Both need a comparison that has queries. What they return depends on no measured time.

/// The one configuration to take. It has no chart yet.
report::Advice overall_advice(const Comparison& comparison);

/// The best for writes alone, and for the largest and the smallest queries alone, among the
/// configurations that were asked for. Empty unless there are two of those.
std::vector<report::Recommendation> recommendations_by_use(const Comparison& comparison);

}  // namespace varve::experiments
