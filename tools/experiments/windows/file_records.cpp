#include "tools/experiments/windows/file_records.h"

#include <fmt/core.h>

#include <numeric>
#include <random>

#include "tools/experiments/trials/metered_store.h"
#include "tools/experiments/trials/temporary_folder.h"

namespace varve::experiments {
namespace {

/// Visits the geometries that have coordinates, in file order, since fresh ids are assigned in that
/// order.
template <class Visit>
void for_each_located(const Database& database, const std::function<void()>& on_progress,
                      const Visit& visit) {
  for (const Feature& feature : database.query()) {
    on_progress();
    if (const std::optional<Box> box = feature.geometry().bounds()) visit(feature.geometry(), *box);
  }
}

bool is_one_point(const Geometry& geometry) { return geometry.type() == GeometryType::point; }

}  // namespace

FileRecords read_records(const std::filesystem::path& file, FileSettings settings) {
  const TemporaryFolder folder;
  // The store is only scanned from end to end, so merges would not pay.
  Database database = create_metered(
      folder.path(),
      {.planar = settings.planar, .primary_policy = "none", .index = {.policy = "none"}},
      Syncs::skipped);
  settings.ingest.new_ids = true;
  settings.ingest.all_nodes = !settings.keeps_shapes;
  const IngestReport loaded = ingest(database, file, settings.ingest);
  const std::function<void()> on_progress = [&] {
    if (settings.ingest.on_progress) settings.ingest.on_progress({loaded.inserted, 1, 1});
  };

  std::uint64_t points = 0;
  std::uint64_t others = 0;
  for_each_located(database, on_progress, [&](const Geometry& geometry, const Box&) {
    ++(is_one_point(geometry) ? points : others);
  });
  if (points + others == 0) {
    throw Error(ErrorCode::invalid_input,
                fmt::format("{}: it holds no feature with coordinates", file.string()));
  }
  const bool takes_others = settings.keeps_shapes || others >= points;

  FileRecords records{{}, points + (takes_others ? others : 0), loaded.warnings};
  std::mt19937_64 random(settings.seed);
  std::uint64_t unseen = records.available;
  for_each_located(database, on_progress, [&](const Geometry& geometry, const Box& box) {
    if (!takes_others && !is_one_point(geometry)) return;
    // Selection sampling: taking each with probability (still wanted / unseen) gives the exact
    // sample size.
    if (random() % unseen-- >= settings.records - records.geometries.size()) return;
    const Point centre{std::midpoint(box.west, box.east), std::midpoint(box.south, box.north)};
    records.geometries.push_back(settings.keeps_shapes ? geometry : centre);
  });
  return records;
}

}  // namespace varve::experiments
