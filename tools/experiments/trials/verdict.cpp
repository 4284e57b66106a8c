#include "tools/experiments/trials/verdict.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numeric>

namespace varve::experiments {

double noise_between(std::span<const double> first, std::span<const double> second) {
  const double first_total = std::reduce(first.begin(), first.end());
  const double second_total = std::reduce(second.begin(), second.end());
  if (first_total + second_total == 0) return 0;
  const auto rounds = static_cast<double>(first.size());
  const double drift = first_total - second_total;
  double squares = 0;
  for (std::size_t i = 0; i < first.size(); ++i)
    squares += std::pow(first[i] - second[i] - drift / rounds, 2);
  const double standard_error = std::sqrt(rounds * squares / std::max(rounds - 1, 1.0));
  return (std::abs(drift) + 2 * standard_error) / std::midpoint(first_total, second_total);
}

report::Recommendation recommend(const Criterion& criterion,
                                 std::span<const Configuration> configurations,
                                 std::span<const Standing> standings, double noise) {
  std::vector<std::size_t> ranking(standings.size());
  std::iota(ranking.begin(), ranking.end(), 0);
  std::ranges::stable_sort(ranking, {}, [&](std::size_t i) { return standings[i].cost; });
  const double least = standings[ranking.front()].cost;
  const auto next = std::ranges::find_if(
      ranking, [&](std::size_t i) { return standings[i].cost > least * (1 + noise); });
  const std::span tied(ranking.begin(), next);
  const std::size_t best =
      std::ranges::min(tied, {}, [&](std::size_t i) { return standings[i].tie_break; });

  report::Recommendation result{criterion.use, configurations[best].flags, "", {}, noise};
  for (const std::size_t i : tied) {
    if (i != best) result.ties.push_back(i + 1);
  }
  std::ranges::sort(result.ties);
  result.reason =
      fmt::format("#{}: {}. ", best + 1, standings[best].figure) +
      (result.ties.empty()
           ? fmt::format("The next, #{}, costs {:.2f} times as much; the noise is {:.0f}%.",
                         *next + 1, standings[*next].cost / least, 100 * noise)
           : fmt::format("A tie with #{}, within the noise of {:.0f}%; none of those {}.",
                         fmt::join(result.ties, ", #"), 100 * noise, criterion.merit));
  return result;
}

}  // namespace varve::experiments
