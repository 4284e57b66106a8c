#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/join_input.h"
#include "tools/cli/commands/writing.h"
#include "tools/cli/flags/query_flags.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/interruption.h"
#include "tools/cli/terminal/output.h"
#include "tools/cli/terminal/progress_bar.h"

namespace varve::cli {
namespace {

JoinOptions join_options_from(const Arguments& arguments, const Database& database) {
  for (const std::string flag : {"--radius", "--nearest"})
    refuse_together(arguments, {"--predicate", flag});
  const Query query = query_without_place_from(arguments);
  check_query(database, {.where = query.where, .filter = query.filter, .columns = query.columns});
  JoinOptions options{.predicate = query.predicate,
                      .radius = query.radius,
                      .nearest = query.nearest,
                      .where = query.where,
                      .filter = query.filter,
                      .types = query.types,
                      .index = query.index,
                      .keep_unmatched = arguments.has("--keep-unmatched"),
                      .limit = query.limit,
                      .columns = query.columns};
  database.join(std::vector<Point>(), options);  // It throws before a long input is read.
  return options;
}

/// Writes a line for each result: the id of its input, a tab, and `second`.
template <class Results, class Second>
void write_lines(Results results, const std::string& path, const Second& second) {
  OutputFile file(path);
  for (const auto& result : results) {
    file.write(id_in_line(result.feature->id(), "\t\r\n") + '\t' + second(result) + '\n');
    stop_if_interrupted();
  }
  stop_if_interrupted();
  file.commit();
}

void run_join(const Arguments& arguments) {
  check_output_flags(arguments);
  const Database database = Database::open_read_only(arguments.one("STORE"));
  JoinOptions options = join_options_from(arguments, database);
  const std::string path = output_path(arguments);
  JoinInputFeatures input = open_join_input(arguments, database);

  std::optional<ProgressBar> bar;
  if (path != "-" || ::isatty(STDOUT_FILENO) != 1) bar.emplace();
  options.on_progress = [&](std::uint64_t done) {
    stop_if_interrupted();
    const auto all = static_cast<double>(std::max<std::uint64_t>({input.most, done, 1}));
    if (bar) bar->show(static_cast<double>(done) / all, "joining");
  };
  until_output_closes([&] {
    if (arguments.has("--count")) {
      write_lines(database.join_counts(std::move(input.features), options), path,
                  [](const JoinCount& result) { return std::to_string(result.count); });
    } else if (arguments.has("--ids")) {
      write_lines(
          database.join(std::move(input.features), options), path,
          [](const JoinPair& pair) { return pair.id ? id_in_line(*pair.id, "\t\r\n") : ""; });
    } else {
      run_export(arguments, path, [&](const ExportOptions& output) {
        ExportReport report =
            export_join(database.snapshot(), std::move(input.features), options, path, output);
        bar.reset();
        return report;
      });
    }
  });
}

}  // namespace

Command join_command() {
  std::vector<Parameter> parameters = {
      store_parameter(),
      {"INPUT", "", "A file that ingest reads, or a store; - is standard input"},
      predicate_parameter("The stored feature's relation to the input"),
      {"--radius", "METRES", "Match the features no farther than this from an input"},
      {"--nearest", "K", "Match the K features that are closest to an input"}};
  for (Parameter& flag : condition_parameters()) parameters.push_back(std::move(flag));
  parameters.insert(
      parameters.end(),
      {{"--index", "NAME",
        "Search this index; a partial index finds only the features that it holds"},
       {"--limit", "N", "Stop after N lines or features of output"},
       {"--keep-unmatched", "", "Also write the inputs that match nothing"},
       {"--columns", "KEY,KEY", "Add only these properties of the matching feature", true},
       {"--count", "", "Print each input's id, a tab, and how many features match it"},
       {"--ids", "", "Print each pair as the input's id, a tab, and the stored id"}});
  return {
      "join",
      "Find the stored features that meet, or are near, each feature of a file or a store",
      with_join_input_flags(with_export_flags(std::move(parameters))),
      {"varve join city.varve gps.csv --where admin_level=10 --columns name -o tagged.csv",
       "varve join city.varve districts.geojson --where building --predicate within --count",
       "varve join city.varve city.varve --input-where building --where highway=bus_stop "
       "--nearest 1 -o stops.gpkg"},
      run_join,
      {"Each input is written once for each match, with the match's id, properties and distance.",
       "--where, --filter and --type apply to STORE, and their --input- forms to INPUT."}};
}

}  // namespace varve::cli
