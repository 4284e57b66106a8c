#pragma once

#include "tools/experiments/churn/churn_experiment.h"
#include "tools/report/report.h"

namespace varve::experiments {

report::Report churn_report(const datasets::ChurnSettings& settings,
                            const Trials<ChurnTrial>& trials);

}  // namespace varve::experiments
