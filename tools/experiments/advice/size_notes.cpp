#include "tools/experiments/advice/size_notes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "core/policies/registry.h"
#include "core/simulator/simulator.h"
#include "tools/report/quantities.h"

namespace varve::experiments {
namespace {

using report::grouped;

/// Simulating ten times this many takes about a tenth of a second for each policy.
constexpr std::uint64_t max_simulated_start = 20'000;

/// Two digits, as in `560,000`.
std::string roughly(double count) {
  const double unit = std::pow(10, std::max(std::floor(std::log10(count)) - 1, 0.0));
  return grouped(static_cast<std::uint64_t>(std::round(count / unit) * unit));
}

std::string note_on_own_size(const Situation& situation, const DataSize& data) {
  const std::string buffer = report::byte_size(situation.memory);
  if (!situation.fits_one_flush()) {
    return fmt::format("Your size: {} and about {}, with a --memory of {}.",
                       report::counted(data.features, "feature"),
                       report::counted(situation.flushes(), "flush", "es"), buffer);
  }
  return fmt::format(
      "Your size: with a --memory of {}, one flush holds your {} and nothing is merged. The policy "
      "and the partitioner cannot matter until there have been about {} writes.",
      buffer, report::counted(data.features, "feature"), roughly(situation.writes_in_a_flush()));
}

std::string note_on_trials(const Comparison& comparison, std::size_t advised,
                           std::size_t once_grown) {
  const Situation& situation = comparison.situation;
  const std::uint64_t flushes = comparison.rows[comparison.baseline].totals().flushes;
  std::string note = fmt::format(
      "The table is for a store that has had {} flushes, as yours will after about {} writes.",
      grouped(flushes), roughly(static_cast<double>(flushes) * situation.writes_in_a_flush()));
  if (once_grown == advised || once_grown == comparison.baseline) return note;
  const Assessment& best = comparison.rows[once_grown];
  return note + fmt::format(" By then #{}, {}, takes {} than {}.", best.number,
                            best.configuration.flags,
                            report::time_against(comparison.relative_cost(once_grown)),
                            baseline_in_words(situation));
}

/// For the policies of the baseline, of the best row, and of the row that writes least.
std::string note_from_simulator(const Comparison& comparison, std::size_t once_grown) {
  const Situation& situation = comparison.situation;
  const std::uint64_t start = situation.data && !situation.fits_one_flush()
                                  ? std::min(situation.flushes(), max_simulated_start)
                                  : wanted_flushes;
  const auto least_writing = std::ranges::min_element(comparison.costs, {}, &Contender::writing);
  std::vector<std::string> policies;
  std::vector<std::string> figures;
  for (const std::size_t row :
       {comparison.baseline, once_grown,
        static_cast<std::size_t>(least_writing - comparison.costs.begin())}) {
    const std::string& spec = comparison.rows[row].configuration.options.index.policy;
    if (std::ranges::count(policies, spec) > 0) continue;
    policies.push_back(spec);
    const auto policy = core::make_policy(spec);
    const core::Simulation now = core::simulate(*policy, start);
    const core::Simulation later = core::simulate(*policy, 10 * start);
    figures.push_back(fmt::format(
        "{} writes each entry {:.1f} then {:.1f} times, with {:.1f} then {:.1f} runs to search",
        spec, now.write_amplification, later.write_amplification, now.mean_runs, later.mean_runs));
  }
  return fmt::format("A larger store, simulated at {} and then {} flushes: {}.", grouped(start),
                     grouped(10 * start), fmt::join(figures, "; "));
}

}  // namespace

std::vector<std::string> size_notes(const Comparison& comparison, std::size_t advised,
                                    std::size_t once_grown) {
  std::vector<std::string> notes;
  const Situation& situation = comparison.situation;
  if (situation.data) {
    notes.push_back(note_on_own_size(situation, *situation.data));
    const Assessment& baseline = comparison.rows[comparison.baseline];
    if (baseline.totals().flushes > 1 && baseline.totals().flushes > situation.flushes())
      notes.back() += ' ' + note_on_trials(comparison, advised, once_grown);
  }
  notes.push_back(note_from_simulator(comparison, once_grown));
  return notes;
}

}  // namespace varve::experiments
