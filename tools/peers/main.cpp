#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <span>
#include <sstream>
#include <stdexcept>

#include "tools/peers/extract_measurement.h"
#include "tools/peers/fleet_measurement.h"
#include "tools/peers/measurement.h"
#include "tools/report/quantities.h"

namespace varve::peers {
namespace {

struct Peer {
  std::string_view name;
  Factory make;
};

/// A peer whose library the build has not found has no factory.
constexpr std::array<Peer, 6> known_peers = {{
    {"varve-lazy", make_lazy_varve},
    {"RocksDB", VARVE_MAKE_ROCKSDB},
    {"SQLite", VARVE_MAKE_SQLITE},
    {"PostGIS", VARVE_MAKE_POSTGIS},
    {"libspatialindex", VARVE_MAKE_SPATIALINDEX},
    {"Boost", make_boost_rtree},
}};

struct Settings {
  std::string folder;
  std::string points = "clustered";
  std::size_t records = 2000000;
  std::size_t letters = 100;
  std::vector<Peer> peers = {known_peers.begin(), known_peers.end()};
  Rows rows = Rows::all;
  std::string extract = {};  ///< If set, it is measured instead of points.
  std::optional<Box> region = std::nullopt;
  std::size_t fleet_moves = 0;  ///< If set, a fleet is measured instead of points.
};

[[noreturn]] void refuse_usage() {
  throw std::invalid_argument(
      "usage: varve_peers FOLDER [--points FILE|clustered|uniform] [--records N] [--letters N] "
      "[--peers NAME,...|none] [--rows main|all]\n"
      "       varve_peers FOLDER --fleet MOVES [--peers NAME,...|none]\n"
      "       varve_peers FOLDER --extract FILE [--region WEST,SOUTH,EAST,NORTH]");
}

std::size_t number_in(const std::string& text, std::size_t least) {
  if (text.empty() || text.size() > 9 ||
      text.find_first_not_of("0123456789") != std::string::npos || std::stoul(text) < least)
    refuse_usage();
  return std::stoul(text);
}

Box box_in(std::string text) {
  std::ranges::replace(text, ',', ' ');
  std::istringstream sides(text);
  Box box;
  sides >> box.west >> box.south >> box.east >> box.north;
  if (!sides || !sides.eof() || box.west > box.east || box.south > box.north) refuse_usage();
  return box;
}

std::vector<Peer> peers_in(std::string_view names) {
  std::vector<Peer> peers;
  while (!names.empty() && names != "none") {
    const std::string_view name = names.substr(0, names.find(','));
    const auto* const peer = std::ranges::find(known_peers, name, &Peer::name);
    if (peer == known_peers.end())
      throw std::invalid_argument(fmt::format("no peer is called {}", name));
    peers.push_back(*peer);
    names.remove_prefix(std::min(names.size(), name.size() + 1));
  }
  return peers;
}

Settings settings_from(std::span<char* const> words) {
  if (words.size() % 2 != 1) refuse_usage();
  Settings settings{words[0]};
  for (std::size_t i = 1; i < words.size(); i += 2) {
    const std::string flag = words[i];
    const std::string value = words[i + 1];
    if (flag == "--points") {
      settings.points = value;
    } else if (flag == "--records") {
      settings.records = number_in(value, 10);
    } else if (flag == "--letters") {
      settings.letters = number_in(value, 0);
    } else if (flag == "--fleet") {
      settings.fleet_moves = number_in(value, Workload::batch_size);
    } else if (flag == "--extract") {
      settings.extract = value;
    } else if (flag == "--region") {
      settings.region = box_in(value);
    } else if (flag == "--peers") {
      settings.peers = peers_in(value);
    } else if (flag == "--rows" && (value == "main" || value == "all")) {
      settings.rows = value == "all" ? Rows::all : Rows::main;
    } else {
      refuse_usage();
    }
  }
  return settings;
}

void measure_points(Settings settings) {
  const Workload workload(settings.points, settings.records, settings.letters);
  fmt::print("{} points from {}, with {} letters each.\n", report::grouped(settings.records),
             settings.points, report::grouped(settings.letters));
  settings.peers.insert(settings.peers.begin(), {"varve", make_varve});
  std::vector<Column> columns;
  for (const auto& [name, make] : settings.peers) {
    fmt::print(stderr, "measuring {}\n", name);
    Column column{std::string(name), {}};
    const std::string folder = fmt::format("{}/{}", settings.folder, name);
    if (make != nullptr) column.figures = measure(make, folder, workload, settings.rows);
    if (column.figures.empty()) {
      fmt::print("{} is skipped: it is not installed.\n", name);
      continue;
    }
    if (!columns.empty()) require_same_answers(columns.front(), column);
    columns.push_back(std::move(column));
  }
  fmt::print("All answers agree.\n\n");
  print_table(columns);
}

void measure_fleets(Settings settings) {
  settings.peers.insert(settings.peers.begin(), {"varve", make_varve});
  std::vector<Column> columns;
  for (auto [name, make] : settings.peers) {
    if (name == "Boost" || name == "libspatialindex") continue;
    if (name == "SQLite") make = VARVE_MAKE_SHARED_SQLITE;
    fmt::print(stderr, "measuring {}\n", name);
    Column column{std::string(name), {}};
    if (make != nullptr)
      column.figures =
          measure_fleet(make, fmt::format("{}/{}", settings.folder, name), settings.fleet_moves);
    if (column.figures.empty()) fmt::print("{} is skipped: it is not installed.\n", name);
    if (!column.figures.empty()) columns.push_back(std::move(column));
  }
  print_table(columns);
}

void run(const Settings& settings) {
  if (settings.fleet_moves > 0) {
    measure_fleets(settings);
  } else if (settings.extract.empty()) {
    measure_points(settings);
  } else {
    measure_extract(settings.folder, settings.extract, settings.region);
  }
}

}  // namespace
}  // namespace varve::peers

int main(int argc, char** argv) try {
  varve::peers::run(varve::peers::settings_from(std::span(argv + 1, argv + argc)));
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "benchmark: error: %s\n", error.what()));
  return 1;
}
