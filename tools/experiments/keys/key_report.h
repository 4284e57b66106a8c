#pragma once

#include "tools/experiments/keys/key_experiment.h"
#include "tools/report/report.h"

namespace varve::experiments {

std::vector<report::Cell> key_facts(const datasets::KeyWorkload& workload);

report::Report key_report(const datasets::KeyWorkload& workload, const Trials<KeyTrial>& trials);

}  // namespace varve::experiments
