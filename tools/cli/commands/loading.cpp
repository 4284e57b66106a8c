#include "tools/cli/commands/loading.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tools/cli/terminal/flag_names.h"
#include "tools/cli/terminal/interruption.h"
#include "tools/cli/terminal/output.h"
#include "tools/cli/terminal/progress_bar.h"

namespace varve::cli {
namespace {

void print_json(const IngestReport& report) {
  std::vector<std::string> skipped;
  skipped.reserve(report.skipped.size());
  for (const auto& [reason, count] : report.skipped)
    skipped.push_back(fmt::format("{}:{}", json_string(reason), count));
  std::vector<std::string> warnings;
  warnings.reserve(report.warnings.size());
  for (const std::string& warning : report.warnings)
    warnings.push_back(json_string(with_flag_names(warning)));
  print(
      fmt::format(R"({{"inserted":{},"replaced":{},"deleted":{},"skipped":{{{}}},"seconds":{:.6f},)"
                  R"("overwritten":{},"warnings":[{}]}})"
                  "\n",
                  report.inserted, report.replaced, report.deleted, fmt::join(skipped, ","),
                  report.seconds, report.overwritten, fmt::join(warnings, ",")));
}

void tell_summary(const IngestReport& report, bool is_dry_run) {
  const std::string replaced = grouped(report.replaced);
  tell(fmt::format("{}inserted {}{} in {:.2f} s", is_dry_run ? "dry run: would have " : "",
                   counted(report.inserted, "feature"),
                   report.deleted == 0 ? " and replaced " + replaced
                                       : fmt::format(", replaced {} and deleted {}", replaced,
                                                     grouped(report.deleted)),
                   report.seconds));
  for (const auto& [reason, count] : report.skipped)
    tell(fmt::format("skipped {}: {}", counted(count, "object"), reason));
}

}  // namespace

IngestReport run_load(const std::vector<std::string>& files, const Load& load) {
  ProgressBar bar;
  defer_interruptions();
  return as_usage([&] {
    return load({files.begin(), files.end()}, [&](const IngestProgress& progress) {
      stop_if_interrupted();
      bar.show(progress);
    });
  });
}

void report_load(const IngestReport& report, const Arguments& arguments) {
  for (const std::string& warning : report.warnings) warn(warning);
  const bool is_dry_run = arguments.has("--dry-run");
  if (!arguments.has("--json")) return tell_summary(report, is_dry_run);
  try {
    print_json(report);
    finish_output();
  } catch (const Error& error) {
    if (is_dry_run) throw;
    throw Error(error.code(), fmt::format("the features were stored, but: {}", error.what()));
  }
}

}  // namespace varve::cli
