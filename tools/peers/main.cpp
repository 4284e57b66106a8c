#include <fmt/core.h>

#include <cstdio>
#include <numeric>
#include <span>
#include <stdexcept>

#include "tools/peers/measurement.h"

namespace varve::peers {
namespace {

struct Settings {
  std::string folder;
  std::string points;
  std::size_t records = 2000000;
};

Settings settings_from(std::span<char* const> words) {
  const auto usage = [] {
    return std::invalid_argument("usage: tools/benchmark [--points FILE] [--records N]");
  };
  if (words.size() % 2 != 1) throw usage();
  Settings settings{words[0], ""};
  for (std::size_t i = 1; i < words.size(); i += 2) {
    const std::string flag = words[i];
    const std::string value = words[i + 1];
    if (flag == "--points") {
      settings.points = value;
    } else if (flag == "--records" && value.find_first_not_of("0123456789") == std::string::npos &&
               value > "0") {
      settings.records = std::stoul(value);
    } else {
      throw usage();
    }
  }
  return settings;
}

void require_same_answers(const Measurement& ours, const Measurement& theirs,
                          std::string_view peer) {
  for (std::size_t i = 0; i < ours.queries.size(); ++i) {
    if (ours.queries[i].answers == theirs.queries[i].answers) continue;
    throw std::runtime_error(
        fmt::format("varve and {} disagree on {}", peer, ours.queries[i].name));
  }
  for (std::size_t i = 0; i < theirs.shapes.size(); ++i) {
    if (ours.shapes[i].agrees_with(theirs.shapes[i])) continue;
    throw std::runtime_error(fmt::format("varve and {} disagree on {}", peer, ours.shapes[i].name));
  }
}

std::string whole(double value) { return fmt::format("{:.0f}", value); }
std::string fine(double value) { return fmt::format("{:.{}f}", value, value < 100 ? 1 : 0); }

void print_table(const Measurement& ours, const Measurement& rocksdb, const Measurement& boost) {
  const auto row = [](const auto&... cells) {
    fmt::print("| {:<30} | {:>9} | {:>9} | {:>9} | {:>11} | {:>9} |\n", cells...);
  };
  row("", "varve", "RocksDB", "Boost", "vs. RocksDB", "vs. Boost");
  row("---", "---:", "---:", "---:", "---:", "---:");
  row("load, records a second", whole(ours.records_per_second), whole(rocksdb.records_per_second),
      "", fine(ours.records_per_second / rocksdb.records_per_second) + " ×", "");
  for (std::size_t i = 0; i < ours.queries.size(); ++i) {
    const QueryResult& query = ours.queries[i];
    const std::vector<std::uint64_t>& counts = ours.queries[i - i % 2].answers;
    const std::uint64_t hits = std::reduce(counts.begin(), counts.end()) / counts.size();
    const double on_disk = rocksdb.queries[i].microseconds;
    const double in_memory = boost.queries[i].microseconds;
    row(fmt::format("{} ({} hits), µs", query.name, hits), fine(query.microseconds), fine(on_disk),
        fine(in_memory), fine(on_disk / query.microseconds) + " ×",
        fine(in_memory / query.microseconds) + " ×");
  }
  row("bytes a record on disk", whole(ours.bytes_per_record), whole(rocksdb.bytes_per_record), "",
      "", "");
  row("peak memory, MiB", whole(ours.peak_mebibytes), whole(rocksdb.peak_mebibytes),
      whole(boost.peak_mebibytes), "", "");
}

void print_shapes(const Measurement& ours, const Measurement& boost) {
  const auto row = [](const auto&... cells) {
    fmt::print("| {:<42} | {:>9} | {:>9} | {:>9} |\n", cells...);
  };
  fmt::print("\n");
  row("µs", "varve", "Boost", "vs. Boost");
  row("---", "---:", "---:", "---:");
  for (std::size_t i = 0; i < ours.shapes.size(); ++i) {
    const double own = ours.shapes[i].microseconds;
    const double in_memory = boost.shapes[i].microseconds;
    row(ours.shapes[i].name, fine(own), fine(in_memory), fine(in_memory / own) + " ×");
  }
}

void run(const Settings& settings) {
  const Workload workload(settings.points, settings.records);
  const auto take = [&](const Factory& make, std::string_view name) {
    fmt::print(stderr, "measuring {}\n", name);
    return measure(make, fmt::format("{}/{}", settings.folder, name), workload);
  };
  const Measurement ours = take(make_varve, "varve");
  const Measurement rocksdb = take(make_rocksdb, "RocksDB");
  const Measurement boost = take(make_boost_rtree, "Boost");
  require_same_answers(ours, rocksdb, "RocksDB");
  require_same_answers(ours, boost, "Boost");

  fmt::print("{} points, {}. All answers agree.\n\n", settings.records,
             settings.points.empty() ? "made up" : "from " + settings.points);
  print_table(ours, rocksdb, boost);
  print_shapes(ours, boost);
}

}  // namespace
}  // namespace varve::peers

int main(int argc, char** argv) try {
  varve::peers::run(varve::peers::settings_from(std::span(argv + 1, argv + argc)));
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "benchmark: error: %s\n", error.what()));
  return 1;
}
