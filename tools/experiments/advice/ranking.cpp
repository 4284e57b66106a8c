#include "tools/experiments/advice/ranking.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace varve::experiments {

double Contender::query_cost() const {
  if (querying.empty()) return 0;
  return std::accumulate(querying.begin(), querying.end(), 0.0) /
         static_cast<double>(querying.size());
}

bool Contender::beats(const Contender& other) const {
  return writing < other.writing && std::ranges::equal(querying, other.querying, std::less());
}

Choice choose(std::span<const Contender> contenders, std::span<const std::size_t> eligible,
              const std::function<double(const Contender&)>& cost) {
  const auto cost_at = [&](std::size_t i) { return cost(contenders[i]); };
  const double least = cost_at(std::ranges::min(eligible, {}, cost_at));
  Choice choice;
  std::ranges::copy_if(eligible, std::back_inserter(choice.ties),
                       [&](std::size_t i) { return cost_at(i) <= least * (1 + tie_margin); });
  // Whatever beats one of these costs less, and so is among them too.
  choice.best = std::ranges::min(choice.ties, {}, [&](std::size_t i) {
    const bool is_beaten = std::ranges::any_of(
        choice.ties, [&](std::size_t other) { return contenders[other].beats(contenders[i]); });
    return std::tuple(is_beaten, contenders[i].changes, cost_at(i));
  });
  std::erase(choice.ties, choice.best);
  return choice;
}

}  // namespace varve::experiments
