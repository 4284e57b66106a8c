#include "tools/experiments/windows/query_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <random>

#include "datasets/input/text_input.h"
#include "datasets/text/errors.h"
#include "datasets/text/trimming.h"
#include "spatial/geometry/degrees.h"

namespace varve::experiments {
namespace {

using QuerySink = std::function<void(Query)>;

/// Far more than four numbers take. It keeps a file with no line ends out of memory.
constexpr std::size_t max_window_line = 1000;

std::optional<Box> window_in(std::string_view line) {
  std::array<double, 4> edges{};
  if (std::ranges::count(line, ',') != 3) return std::nullopt;
  for (double& edge : edges) {
    const std::size_t comma = std::min(line.find(','), line.size());
    const std::string_view cell = datasets::trimmed(line.substr(0, comma));
    const auto [end, error] = std::from_chars(cell.begin(), cell.end(), edge);
    if (error != std::errc() || end != cell.end() || !std::isfinite(edge)) return std::nullopt;
    line.remove_prefix(std::min(comma + 1, line.size()));
  }
  return Box{edges[0], edges[1], edges[2], edges[3]};
}

bool is_header_of_windows(std::string_view line) {
  std::string names;
  for (const char c : line) {
    if (std::string_view(" \t\r\"_").find(c) == std::string_view::npos)
      names += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return names == "west,south,east,north" || names == "xmin,ymin,xmax,ymax" ||
         names == "minx,miny,maxx,maxy";
}

bool lists_windows(const datasets::InputFile& file) {
  if (datasets::is_binary(file.start())) return false;
  const std::string start = datasets::TextInput(file.head()).read();
  const std::string_view text = datasets::trimmed(start);
  const std::string_view line = text.substr(0, text.find('\n'));
  return window_in(line) || is_header_of_windows(line);
}

Query query_on_line(std::string_view line, const std::string& place, bool is_planar) {
  const std::optional<Box> window = window_in(line);
  if (!window) datasets::throw_invalid_input(place, "a window must be four numbers: W,S,E,N");
  if (window->south > window->north)
    datasets::throw_invalid_input(place, "the window's south is above its north");
  if (is_planar && window->west > window->east)
    datasets::throw_invalid_input(place, "the window's west is beyond its east");
  // A window may reach beyond the globe, as that of a map does, but some of it must lie within.
  const double nearest_x = std::min(std::abs(window->west), std::abs(window->east));
  if (!is_planar && (window->south > 90 || window->north < -90 || nearest_x > spatial::turn))
    datasets::throw_invalid_input(place, "the window is not in degrees, as the records are");
  return {window};
}

void read_window_lines(datasets::TextInput input, bool is_planar, const QuerySink& take) {
  std::string line;
  std::uint64_t number = 1;
  const auto end_line = [&] {
    if (!datasets::trimmed(line).empty() && !is_header_of_windows(line))
      take(query_on_line(line, fmt::format("{}:{}", input.file().name(), number), is_planar));
    line.clear();
    ++number;
  };
  for (std::string block = input.read(); !block.empty(); block = input.read()) {
    for (const char c : block) {
      if (c != '\n') line += c;
      if (c == '\n' || line.size() > max_window_line) end_line();
    }
  }
  end_line();
}

/// Whether a geometry covers just its bounding box, as a point or an upright rectangle does.
bool fills(const Geometry& geometry, const Box& box) {
  if (geometry.type() == GeometryType::point) return true;
  const std::vector<Point> ring = geometry.outline().points;
  if (geometry.type() != GeometryType::polygon || ring.size() != 5) return false;
  // Each edge runs along one axis, and leads to the corner across from the one before.
  for (std::size_t i = 0; i < 4; ++i) {
    const Point& across = ring[(i + 2) % 4];
    if ((ring[i].x == ring[i + 1].x) == (ring[i].y == ring[i + 1].y) || ring[i].x == across.x ||
        ring[i].y == across.y)
      return false;
  }
  return box.west < box.east;
}

void read_shapes(const std::filesystem::path& file, const QueryFileSettings& settings,
                 const QuerySink& take) {
  const IngestOptions options{
      .on_progress = [&](const IngestProgress&) { settings.on_progress(); }};
  for (const Feature& feature :
       read_features(file, options, {.planar = settings.planar}, settings.on_warning)) {
    const Geometry& geometry = feature.geometry();
    if (const std::optional<Box> box = geometry.bounds())
      take(fills(geometry, *box) ? Query{box} : Query{.geometry = geometry});
  }
}

/// A pipe cannot be opened again, so this reads a copy. Errors still name the pipe.
void read_piped_shapes(datasets::InputFile& pipe, const QueryFileSettings& settings,
                       const QuerySink& take) {
  const std::string copy = pipe.plain_path();
  try {
    read_shapes(copy, settings, take);
  } catch (const Error& error) {
    std::string cause = error.what();
    if (cause.starts_with(copy)) cause.replace(0, copy.size(), pipe.name());
    throw Error(error.code(), cause);
  }
}

}  // namespace

std::vector<Query> read_queries(const std::filesystem::path& file,
                                const QueryFileSettings& settings) {
  std::vector<Query> sample;
  std::mt19937_64 random(settings.seed);
  std::uint64_t seen = 0;
  const QuerySink take = [&](Query query) {
    settings.on_progress();
    // Reservoir sampling: the newest has the same chance of a place as each one before it.
    const std::uint64_t place = random() % ++seen;
    if (sample.size() < settings.queries) {
      sample.push_back(std::move(query));
    } else if (place < sample.size()) {
      sample[place] = std::move(query);
    }
  };
  datasets::InputFile input(file, settings.on_progress);
  const std::string name = input.name();
  if (lists_windows(input)) {
    read_window_lines(datasets::TextInput(std::move(input)), settings.planar.has_value(), take);
  } else if (input.is_folder() || std::filesystem::is_regular_file(file)) {
    read_shapes(file, settings, take);
  } else {
    read_piped_shapes(input, settings, take);
  }
  if (sample.empty()) datasets::throw_invalid_input(name, "it holds no window and no shape");
  std::ranges::shuffle(sample, random);
  return sample;
}

}  // namespace varve::experiments
