#pragma once

#include <span>
#include <string>
#include <vector>

#include "tools/experiments/trials/trials.h"
#include "tools/report/report.h"

namespace varve::experiments {

/// How one configuration does by one criterion.
struct Standing {
  double cost = 0;
  std::string figure;          ///< The cost as text, such as `3.1 µs a window`.
  std::vector<double> rounds;  ///< What each round added to the cost, in any unit.
  double tie_break = 0;        ///< A secondary cost that does not depend on timing.
};

struct Criterion {
  std::string use;
  std::string merit;  ///< What a lower `tie_break` means, such as `writes less`.
};

/// Estimates the fraction by which two totals may differ by chance, from the rounds of two trials
/// of one configuration: their observed difference, plus twice its standard error.
double noise_between(std::span<const double> first, std::span<const double> second);

/// Among the configurations whose cost is within `noise` of the lowest, picks the lowest
/// `tie_break`.
report::Recommendation recommend(const Criterion& criterion,
                                 std::span<const Configuration> configurations,
                                 std::span<const Standing> standings, double noise);

/// Adds a recommendation to a report, if there was more than one configuration to choose from.
template <class Result, class Judge>
void add_recommendation(report::Report& report, const Trials<Result>& trials,
                        const Criterion& criterion, const Judge& standing_of) {
  if (!trials.repetition) return;
  std::vector<Standing> standings(trials.results.size());
  std::ranges::transform(trials.results, standings.begin(), standing_of);
  const double noise =
      noise_between(standings.front().rounds, standing_of(*trials.repetition).rounds);
  report.recommendations.push_back(recommend(criterion, trials.configurations, standings, noise));
}

}  // namespace varve::experiments
