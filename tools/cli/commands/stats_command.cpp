#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/output.h"
#include "varve/datasets.h"

namespace varve::cli {
namespace {

/// The members of a JSON object, without its braces.
std::string json_members(const TreeStats& tree) {
  std::vector<std::string> runs;
  runs.reserve(tree.runs.size());
  for (const RunStats& run : tree.runs) {
    runs.push_back(fmt::format(R"({{"level":{},"components":{},"entries":{},"bytes":{}}})",
                               run.level, run.components, run.entries, run.bytes));
  }
  return fmt::format(
      R"("policy":{},"choices":{},"flushes":{},"merges":{},"write_amplification":{:.6f},"live_bytes":{},"dead_bytes":{},"runs":[{}])",
      json_string(tree.policy), json_string(tree.choices), tree.flushes, tree.merges,
      tree.write_amplification, tree.live_bytes, tree.dead_bytes, fmt::join(runs, ","));
}

std::string json_box(const std::optional<Box>& box) {
  return box ? "[" + spelled(*box) + "]" : "null";
}

std::string json_state(const std::optional<OsmState>& state) {
  if (!state) return "null";
  return fmt::format(
      R"({{"timestamp":{},"sequence":{}{}{}}})",
      state->timestamp.empty() ? "null" : json_string(state->timestamp),
      state->sequence ? std::to_string(*state->sequence) : "null",
      state->selection.empty() ? "" : R"(,"selection":)" + json_string(state->selection),
      state->region_shape ? R"(,"region":)" + to_geojson(*state->region_shape) : "");
}

void print_stats_json(const Stats& stats, const Options& options,
                      const std::optional<OsmState>& state) {
  std::vector<std::string> sides;
  sides.reserve(stats.side_trees.size());
  for (const auto& [name, tree] : stats.side_trees)
    sides.push_back(fmt::format(R"({{"name":{},{}}})", json_string(name), json_members(tree)));
  std::vector<std::string> indexes;
  indexes.reserve(stats.indexes.size());
  for (const IndexStats& index : stats.indexes) {
    indexes.push_back(fmt::format(
        R"({{"name":{},"comparator":{},"partitioner":{},"maintenance":{},"structure":{},"where":{},{}}})",
        json_string(index.name), json_string(index.comparator), json_string(index.partitioner),
        json_string(index.maintenance), json_string(index.structure), as_json(index.where),
        json_members(index)));
  }
  print(fmt::format(
      R"({{"features":{},"bytes":{},"extent":{},"format_version":{},"memory":{},"planar":{},)",
      stats.features, stats.bytes, json_box(stats.extent), stats.format_version, options.memory,
      json_box(options.planar)));
  print(fmt::format(
      R"("scheduler":{},"component_limit":{},"io_rate":{},"stall_seconds":{:.6f},"osm":{},)",
      json_string(options.scheduler), json_string(options.component_limit), options.io_rate,
      stats.stall_seconds, json_state(state)));
  print(fmt::format(R"("tag_index":{},"live_bytes":{},"dead_bytes":{},"max_dead_percent":{},)",
                    stats.tag_index, stats.live_bytes, stats.dead_bytes, options.max_dead_percent));
  print(fmt::format(R"("primary":{{"partitioner":{},{}}},"indexes":[{}],"side_trees":[{}]}})"
                    "\n",
                    json_string(options.primary_partitioner), json_members(stats.primary),
                    fmt::join(indexes, ","), fmt::join(sides, ",")));
}

/// Draws a bar to a resolution of an eighth of a character. The bar is never empty.
std::string bar(std::uint64_t value, std::uint64_t largest) {
  constexpr std::uint64_t width = 30;
  constexpr std::array pieces = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  const std::uint64_t eighths = std::max<std::uint64_t>(8 * width * value / largest, 1);
  return fmt::format("{:█<{}}{}", "", eighths / 8, pieces[eighths % 8]);
}

void print_tree(std::string_view title, const TreeStats& tree) {
  print(fmt::format("\n{}\n  {}, {}, write amplification {:.2f}\n", title,
                    counted(tree.flushes, "flush", "es"), counted(tree.merges, "merge"),
                    tree.write_amplification));
  if (tree.runs.empty()) return;
  const bool draws_bars = ::isatty(STDOUT_FILENO) == 1;
  const std::uint64_t largest = std::ranges::max(tree.runs, {}, &RunStats::bytes).bytes;
  print("  level  components        entries        size\n");
  for (const RunStats& run : tree.runs) {
    print(fmt::format("  {:5}  {:>10}  {:>13}  {:>10}{}\n", run.level, grouped(run.components),
                      grouped(run.entries), byte_size(run.bytes),
                      draws_bars ? "  " + bar(run.bytes, largest) : ""));
  }
}

void print_text(const Stats& stats, const Options& options, const std::optional<OsmState>& state) {
  const auto row = [](std::string_view name, const std::string& value) {
    print(fmt::format("{:13}{}\n", name, value));
  };
  row("features", grouped(stats.features));
  row("size", byte_size(stats.bytes));
  row("live", byte_size(stats.live_bytes));
  row("dead", byte_size(stats.dead_bytes));
  row("extent", stats.extent ? spelled(*stats.extent) : "none");
  row("coordinates",
      options.planar ? "planar, " + spelled(*options.planar) : "geographic (WGS 84)");
  row("memory", spelled_size(options.memory));
  row("scheduler", options.scheduler);
  row("write stalls", fmt::format("{:.2f} s", stats.stall_seconds));
  row("format",
      fmt::format("version {}{}", stats.format_version,
                  stats.format_version == 1 ? " (varve upgrade brings it to the newest)" : ""));
  row("tag index", stats.tag_index ? "on" : "off");
  if (state) {
    row("OSM", "updatable" + (state->timestamp.empty() ? "" : ", as of " + state->timestamp) +
                   (state->sequence ? fmt::format(", sequence {}", *state->sequence) : ""));
    if (!state->selection.empty()) row("selection", state->selection);
    if (const auto box = state->region_shape.value_or(Geometry()).bounds())
      row("region", "a shape within " + spelled(*box));
  }
  const std::string& choices = stats.primary.choices;
  print_tree(fmt::format("primary: {}{}{}", stats.primary.policy,
                         choices.empty() ? "" : " (" + choices + ")",
                         options.primary_partitioner == "none"
                             ? ""
                             : ", partitioner " + options.primary_partitioner),
             stats.primary);
  for (const IndexStats& index : stats.indexes) {
    print_tree(fmt::format("index {}: {}, {}, {}, partitioner {}, {}{}", index.name, index.policy,
                           index.structure, index.comparator, index.partitioner, index.maintenance,
                           spelled(index.where)),
               index);
  }
  for (const auto& [name, tree] : stats.side_trees) print_tree(name, tree);
}

void run_stats(const Arguments& arguments) {
  const Database database = Database::open_read_only(arguments.one("STORE"));
  (arguments.has("--json") ? print_stats_json : print_text)(database.stats(), database.options(),
                                                            osm_state(database));
}

}  // namespace

Command stats_command() {
  return {"stats",
          "Show what a store holds, and the shape of its trees",
          {store_parameter(), {"--json", "", "Print JSON"}},
          {"varve stats city.varve"},
          run_stats};
}

}  // namespace varve::cli
