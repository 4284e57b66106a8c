#include "tools/peers/extract_measurement.h"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <numbers>
#include <random>

#include "tools/peers/common/figure.h"
#include "tools/peers/common/timing.h"
#include "tools/peers/extract_contender.h"
#include "tools/report/quantities.h"
#include "varve/datasets.h"

namespace varve::peers {
namespace {

using Wanted = ExtractContender::Wanted;

constexpr std::size_t window_count = 500;

/// About 300 by 330 metres at middle latitudes.
Box window_at(double x, double y) { return {x - 0.002, y - 0.0015, x + 0.002, y + 0.0015}; }

class VarveExtract final : public ExtractContender {
 public:
  explicit VarveExtract(const Reader& store) : store_(store) {}

  void find(const Box& window, Wanted wanted, std::vector<Id>& found) override {
    if (wanted == Wanted::ids) {
      for (const Id& id : store_.ids({.window = window})) found.push_back(id);
    } else {
      for (const Feature& feature : store_.query({.window = window})) found.push_back(feature.id());
    }
  }

 private:
  const Reader& store_;
};

std::unique_ptr<ExtractContender> make_varve_extract(const Reader& source,
                                                     std::span<const Box> /*windows*/) {
  return std::make_unique<VarveExtract>(source);
}

struct Entrant {
  std::string_view name;
  ExtractFactory make;
};

constexpr std::array<Entrant, 3> entrants = {{
    {"varve", make_varve_extract},
    {"prepared GEOS", make_geos_extract},
    {"PostGIS", VARVE_MAKE_POSTGIS_EXTRACT},
}};

std::vector<Box> windows_in(const Box& region) {
  std::mt19937_64 random(window_count);  // NOLINT(bugprone-random-generator-seed)
  std::uniform_real_distribution<double> share;
  std::vector<Box> windows;
  while (windows.size() < window_count) {
    const double x = std::lerp(region.west, region.east, share(random));
    windows.push_back(window_at(x, std::lerp(region.south, region.north, share(random))));
  }
  return windows;
}

std::vector<Box> windows_on_features(const Reader& store) {
  const std::uint64_t step = store.count() / window_count + 1;
  std::vector<Box> windows;
  std::uint64_t seen = 0;
  for (const Feature& feature : store.query()) {
    if (seen++ % step != 0 || !feature.geometry().bounds()) continue;
    const Point first = feature.geometry().outline().points.front();
    windows.push_back(window_at(first.x, first.y));
  }
  if (windows.empty()) throw std::invalid_argument("the file has no feature with a geometry");
  return windows;
}

Figure time_windows(std::string_view what, ExtractContender& contender,
                    const std::vector<Box>& windows, Wanted wanted) {
  std::vector<std::vector<Id>> found(windows.size());
  Figure figure;
  figure.value = microseconds_each(windows.size(), [&] {
    for (std::size_t i = 0; i < windows.size(); ++i) {
      found[i].clear();
      contender.find(windows[i], wanted, found[i]);
    }
  });
  std::uint64_t hits = 0;
  for (const std::vector<Id>& ids : found) {
    std::uint64_t& digest = figure.answers.emplace_back();
    for (const Id& id : ids) digest += std::hash<std::string>()(id.to_string());
    hits += ids.size();
  }
  figure.name = fmt::format("{} ({}), µs", what, report::counted(hits / windows.size(), "hit"));
  return figure;
}

/// A point of a ring like a coast, about a degree wide, around 0, 0. `inwards` is in degrees.
Point coast_at(double turn, double inwards = 0) {
  const double angle = 2 * std::numbers::pi * turn;
  const double radius = 0.5 + 0.1 * std::sin(5 * angle) + 0.03 * std::sin(23 * angle) - inwards;
  return {radius * std::cos(angle), radius * std::sin(angle)};
}

Geometry coast_of(std::uint32_t vertices) {
  Outline outline{{{GeometryType::polygon, 1}, {GeometryType::line_string, vertices + 1}}, {}};
  for (std::uint32_t i = 0; i <= vertices; ++i)
    outline.points.push_back(coast_at(static_cast<double>(i % vertices) / vertices));
  return Geometry(outline);
}

/// One in four lies on the coast, one outside, and two inside.
std::vector<Box> windows_near_coast() {
  constexpr std::array<double, 4> depths = {0, -0.01, 0.01, 0.2};
  std::vector<Box> windows;
  for (std::size_t i = 0; i < window_count; ++i) {
    const double turn = static_cast<double>(i) * std::numbers::phi;
    const Point middle = coast_at(turn, depths[i % depths.size()]);
    windows.push_back(window_at(middle.x, middle.y));
  }
  return windows;
}

Figure time_coast(const std::string& folder, ExtractFactory make, std::uint32_t vertices) {
  const std::string path = folder + "/coast";
  std::filesystem::remove_all(path);
  Database store = Database::create(path);
  store.put(Id(1), coast_of(vertices), "{}");
  store.compact();
  const std::vector<Box> windows = windows_near_coast();
  Figure figure = time_windows("", *make(store, windows), windows, Wanted::ids);
  figure.name = fmt::format("ids, one polygon of {} vertices, µs", report::grouped(vertices));
  return figure;
}

}  // namespace

void measure_extract(const std::string& folder, const std::string& file,
                     const std::optional<Box>& region) {
  Database store = Database::create(folder + "/extract");
  ingest(store, {file});
  const std::vector<Box> windows = region ? windows_in(*region) : windows_on_features(store);
  fmt::print("{} from {}.\n", report::counted(store.count(), "feature"), file);

  std::vector<Column> columns;
  for (const auto& [name, make] : entrants) {
    fmt::print(stderr, "measuring {}\n", name);
    const auto contender = make == nullptr ? nullptr : make(store, windows);
    if (!contender) {
      fmt::print("{} is skipped: it is not installed.\n", name);
      continue;
    }
    Column column{std::string(name),
                  {time_windows("ids in a window", *contender, windows, Wanted::ids),
                   time_windows("whole features", *contender, windows, Wanted::features),
                   time_coast(folder, make, 1000), time_coast(folder, make, 100000)}};
    if (!columns.empty()) require_same_answers(columns.front(), column);
    columns.push_back(std::move(column));
  }
  fmt::print("All answers agree.\n\n");
  print_table(columns);
}

}  // namespace varve::peers
