#include "tools/experiments/advice/advice.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numeric>

#include "tools/experiments/advice/size_notes.h"
#include "tools/report/quantities.h"

namespace varve::experiments {
namespace {

using CostOf = std::function<double(const Contender&)>;

std::vector<std::size_t> first_rows(std::size_t count) {
  std::vector<std::size_t> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

/// The rows that merge as the baseline does.
std::vector<std::size_t> rows_with_baseline_policy(const Comparison& comparison) {
  const IndexOptions& baseline = comparison.rows[comparison.baseline].configuration.options.index;
  std::vector<std::size_t> rows = first_rows(comparison.rows.size());
  std::erase_if(rows, [&](std::size_t row) {
    const IndexOptions& index = comparison.rows[row].configuration.options.index;
    return index.policy != baseline.policy || index.partitioner != baseline.partitioner;
  });
  return rows;
}

report::Recommendation recommendation_of(const Comparison& comparison, std::string use,
                                         const Choice& choice) {
  report::Recommendation result{
      std::move(use), comparison.rows[choice.best].configuration.flags, "", {}, tie_margin};
  for (const std::size_t row : choice.ties) result.ties.push_back(comparison.rows[row].number);
  return result;
}

/// One sentence on the rows that were not chosen; empty if there are none.
std::string about_the_others(const Comparison& comparison, const Choice& choice,
                             std::vector<std::size_t> eligible, const CostOf& cost) {
  std::erase(eligible, choice.best);
  if (eligible.empty()) return "";
  if (choice.ties.size() == eligible.size())
    return fmt::format(" The choice makes no difference: all are within {}.",
                       report::percent(tie_margin));
  if (!choice.ties.empty()) {
    return fmt::format(" It makes no difference to take {}#{} instead.",
                       choice.ties.size() > 1 ? "any of " : "",
                       fmt::join(recommendation_of(comparison, "", choice).ties, ", #"));
  }
  const auto cost_at = [&](std::size_t row) { return cost(comparison.costs[row]); };
  const std::size_t next = std::ranges::min(eligible, {}, cost_at);
  return fmt::format(" The next, #{}, takes {}.", comparison.rows[next].number,
                     report::time_against(cost_at(next) / cost_at(choice.best)));
}

std::string mix_in_words(const Comparison& comparison) {
  const double reads = comparison.situation.reads;
  const double moves = (1 - reads) * comparison.experiment.workload().settings.updates;
  return fmt::format("{:.4g}% queries, {:.4g}% inserts and {:.4g}% moves", 100 * reads,
                     100 * std::max(1 - reads - moves, 0.0), 100 * moves);
}

/// What a row gains over the baseline, and what it costs.
std::string gains_and_costs(const Comparison& comparison, std::size_t row) {
  const Contender& ours = comparison.costs[row];
  const Contender& theirs = comparison.costs[comparison.baseline];
  std::vector<std::string> gains;
  std::vector<std::string> costs;
  for (const auto& [what, ratio] : {std::pair("a query", ours.query_cost() / theirs.query_cost()),
                                    std::pair("a write", ours.writing / theirs.writing)}) {
    if (std::abs(ratio - 1) >= 0.005)
      (ratio < 1 ? gains : costs)
          .push_back(fmt::format("{} takes {}", what, report::time_against(ratio)));
  }
  const double size = static_cast<double>(comparison.rows[row].totals().index_bytes) /
                      static_cast<double>(std::max<std::uint64_t>(
                          comparison.rows[comparison.baseline].totals().index_bytes, 1));
  if (size > 1 + tie_margin)
    costs.push_back(fmt::format("the index is {} larger", report::percent(size - 1)));
  const auto listed = [](const std::vector<std::string>& items) {
    return items.empty() ? "none" : fmt::format("{}", fmt::join(items, ", and "));
  };
  return fmt::format(" Gain: {}. Cost: {}.", listed(gains), listed(costs));
}

std::string verdict_on(const Comparison& comparison, std::size_t row, bool keeps_policy) {
  if (comparison.rows.size() == 1) return "Nothing else was compared.";
  const std::string_view small = "At your size the policy and the partitioner make no difference";
  std::string opening = "For";
  if (comparison.situation.fits_one_flush())
    opening = fmt::format("{}{}", small, keeps_policy ? ". For" : " yet. Later, for");
  opening += fmt::format(" {}, ", mix_in_words(comparison));
  if (row == comparison.baseline) {
    return opening + fmt::format("no {}change would gain more than {}.",
                                 keeps_policy ? "other " : "", report::percent(tie_margin));
  }
  const bool is_close = comparison.relative_cost(row) * (1 + tie_margin) >= 1;
  return opening + fmt::format("#{} takes {} than {}{}.{}", comparison.rows[row].number,
                               report::time_against(comparison.relative_cost(row)),
                               baseline_in_words(comparison.situation),
                               is_close ? ", which hardly makes a difference" : "",
                               gains_and_costs(comparison, row));
}

}  // namespace

report::Advice overall_advice(const Comparison& comparison) {
  const Situation& situation = comparison.situation;
  const CostOf cost = [&](const Contender& costs) { return costs.overall(situation.reads); };
  const std::vector<std::size_t> all = first_rows(comparison.rows.size());
  const Choice once_grown = choose(comparison.costs, all, cost);
  Choice choice = once_grown;

  // If nothing will be merged, the policy and the partitioner stay, unless others beat them
  // outright.
  bool keeps_policy = false;
  if (situation.fits_one_flush() && !situation.has_more_writes) {
    const std::vector<std::size_t> alike = rows_with_baseline_policy(comparison);
    const Choice among_alike = choose(comparison.costs, alike, cost);
    keeps_policy = std::ranges::none_of(comparison.costs, [&](const Contender& other) {
      return other.beats(comparison.costs[among_alike.best]);
    });
    if (keeps_policy) choice = among_alike;
  }

  report::Advice advice{recommendation_of(comparison, "overall", choice)};
  const std::string& flags = advice.recommendation.flags;
  advice.row = choice.best;
  advice.number = comparison.rows[choice.best].number;
  advice.gain = 1 - comparison.relative_cost(choice.best);
  advice.command = situation.command + ' ' + flags;
  advice.headline = "Use " + flags;
  if (choice.best == comparison.baseline)
    advice.headline = situation.is_store ? "Leave the store as it is" : "Keep the defaults";
  advice.recommendation.reason =
      verdict_on(comparison, choice.best, keeps_policy) +
      (keeps_policy ? "" : about_the_others(comparison, choice, all, cost));
  advice.notes = size_notes(comparison, choice.best, once_grown.best);
  return advice;
}

std::vector<report::Recommendation> recommendations_by_use(const Comparison& comparison) {
  std::vector<report::Recommendation> all;
  const std::vector<std::size_t> eligible = first_rows(comparison.asked);
  if (eligible.size() < 2) return all;
  const bool is_for_later = comparison.situation.fits_one_flush() &&
                            comparison.rows[comparison.baseline].totals().flushes > 1;
  const std::string_view when = is_for_later ? "in a larger store, " : "";
  const auto add = [&](const char* use, const char* operation, const CostOf& cost) {
    const Choice choice = choose(comparison.costs, eligible, cost);
    const double ratio =
        cost(comparison.costs[choice.best]) / cost(comparison.costs[comparison.baseline]);
    all.push_back(recommendation_of(comparison, use, choice));
    all.back().reason =
        fmt::format("#{}: {}{} takes {} than with {}.{}", comparison.rows[choice.best].number, when,
                    operation, report::time_against(ratio), baseline_in_words(comparison.situation),
                    about_the_others(comparison, choice, eligible, cost));
  };
  add("write-heavy", "a write", &Contender::writing);
  if (comparison.costs.front().querying.size() == 1) {
    add("windows", "a query", &Contender::query_cost);
    return all;
  }
  add("large-window", "the largest window", [](const Contender& c) { return c.querying.front(); });
  add("small-window", "the smallest window", [](const Contender& c) { return c.querying.back(); });
  return all;
}

}  // namespace varve::experiments
