#include "tools/cli/commands/experiment_run.h"

#include <fmt/core.h>
#include <unistd.h>

#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/flag_names.h"
#include "tools/cli/terminal/output.h"

namespace varve::cli {

using experiments::Syncs;

std::vector<Parameter> with_run_flags(std::vector<Parameter> parameters) {
  parameters.insert(
      parameters.end(),
      {{"--sync", "", "Sync the temporary stores to disk, as real stores do"},
       {"--report", "FILE.html", "Also write an HTML report with charts, which works offline"},
       {"--json", "", "Print JSON"},
       {"--csv", "", "Print the table as CSV"}});
  return parameters;
}

std::size_t payload_of(const Arguments& arguments, std::size_t fallback) {
  const std::uint64_t bytes =
      arguments.has("--payload") ? size_of(arguments, "--payload") : fallback;
  if (bytes > max_payload)
    throw UsageError(fmt::format("--payload must be at most {}", spelled_size(max_payload)));
  return bytes;
}

ExperimentRun::ExperimentRun(const Arguments& arguments)
    : arguments_(arguments), syncs_(arguments.has("--sync") ? Syncs::made : Syncs::skipped) {
  refuse_together(arguments, {"--json", "--csv"});
  defer_interruptions();
  if (arguments.has("--report")) page_.emplace(arguments.one("--report"));
}

void ExperimentRun::warn(const std::string& warning) {
  cli::warn(warning);
  warnings_.push_back(with_flag_names(warning));
}

void ExperimentRun::size_buffers(std::vector<experiments::Configuration>& configurations,
                                 const experiments::BufferSize& buffer) const {
  if (arguments_.has("--memory")) return;
  for (experiments::Configuration& one : configurations) one.options.memory = buffer.memory;
}

void ExperimentRun::publish(report::Report report) {
  stop_if_interrupted();
  report = completed(std::move(report));
  // Write the page first, since a closed standard output would end the command.
  if (page_) {
    page_->write(to_html(report));
    page_->commit();
  }
  print_report(report);
}

void ExperimentRun::print_unfinished(report::Report report) {
  try {
    print_report(completed(std::move(report)));
    finish_output();
  } catch (const OutputClosed&) {  // NOLINT(bugprone-empty-catch): Ctrl-C has ended the reader too.
  }
}

report::Report ExperimentRun::completed(report::Report report) {
  for (const std::string& warning : report.warnings) warn(warning);
  report.warnings = warnings_;
  report.facts.push_back(
      report::Cell::words("syncs", "syncs", syncs_ == Syncs::made ? "made" : "skipped"));
  return report;
}

void ExperimentRun::print_report(const report::Report& report) const {
  if (arguments_.has("--json")) return print(to_json(report));
  if (arguments_.has("--csv")) return print(to_csv(report));
  print(to_text(report, terminal_width(STDOUT_FILENO).value_or(SIZE_MAX)));
}

}  // namespace varve::cli
