#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/policies/registry.h"
#include "core/simulator/simulator.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/output.h"

namespace varve::cli {
namespace {

/// Simulating this many flushes takes about a minute for each policy.
constexpr std::uint64_t max_flushes = 100'000'000;

constexpr std::size_t max_runs_shown = 12;

struct Row {
  std::string policy;
  core::Simulation result;
};

std::string json_of(const Row& row, std::uint64_t flushes) {
  const core::Simulation& result = row.result;
  return fmt::format(
      R"({{"policy":{},"flushes":{},"runs":[{}],"write_amplification":{:.6f},"mean_runs":{:.6f},"transient_space_amplification":{:.6f}}})",
      json_string(row.policy), flushes, fmt::join(result.runs, ","), result.write_amplification,
      result.mean_runs, result.transient_space_amplification);
}

void print_json(const std::vector<Row>& rows, std::uint64_t flushes) {
  std::vector<std::string> objects;
  objects.reserve(rows.size());
  for (const Row& row : rows) objects.push_back(json_of(row, flushes));
  print(rows.size() == 1 ? objects.front() + '\n'
                         : fmt::format("{{\"results\":[{}]}}\n", fmt::join(objects, ",")));
}

void print_table(const std::vector<Row>& rows) {
  std::size_t width = std::string_view("policy").size();
  for (const Row& row : rows) width = std::max(width, row.policy.size());
  print(fmt::format("{:{}}  write amp.  mean runs  transient space  runs, newest first\n", "policy",
                    width));
  for (const auto& [policy, result] : rows) {
    const std::span<const std::uint64_t> runs = result.runs;
    const std::string more = runs.size() > max_runs_shown
                                 ? fmt::format(" and {} more", runs.size() - max_runs_shown)
                                 : "";
    print(fmt::format("{:{}}  {:10.2f}  {:9.2f}  {:15.2f}  {}{}\n", policy, width,
                      result.write_amplification, result.mean_runs,
                      result.transient_space_amplification,
                      fmt::join(runs.first(std::min(runs.size(), max_runs_shown)), ","), more));
  }
}

void run_simulate(const Arguments& arguments) {
  if (!arguments.has("--policy") || !arguments.has("--flushes"))
    throw UsageError("simulate needs --policy SPEC and --flushes N");
  const std::uint64_t flushes = count_of(arguments, "--flushes");
  if (flushes == 0 || flushes > max_flushes)
    throw UsageError(fmt::format("--flushes must be from 1 to {}", grouped(max_flushes)));
  std::vector<std::shared_ptr<const core::MergePolicy>> policies;
  std::vector<Row> rows;
  as_usage([&] {
    for (const std::string& spec : arguments.all("--policy"))
      policies.push_back(core::make_policy(spec));
    for (const auto& policy : policies)
      rows.push_back({policy->spec(), core::simulate(*policy, flushes)});
  });
  if (arguments.has("--json")) return print_json(rows, flushes);
  print_table(rows);
}

}  // namespace

Command simulate_command() {
  return {"simulate",
          "Predict the runs and write amplification of merge policies, without any data",
          {offering(core::policy_names(),
                    {"--policy", "SPEC", "A merge policy; give several to compare them", true}),
           {"--flushes", "N", "How many equal flushes to simulate, up to 100 million"},
           {"--json", "", "Print JSON"}},
          {"varve simulate --policy binomial:k=4 --policy tiered --policy leveled --flushes 20000"},
          run_simulate};
}

}  // namespace varve::cli
