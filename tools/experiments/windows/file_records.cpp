#include "tools/experiments/windows/file_records.h"

#include <algorithm>
#include <random>

#include "datasets/input/format_detection.h"
#include "datasets/text/errors.h"
#include "tools/experiments/trials/inspection.h"
#include "tools/experiments/trials/metered_store.h"
#include "tools/experiments/trials/temporary_folder.h"

namespace varve::experiments {
namespace {

/// Visits the features that have coordinates.
template <class Visit>
void for_each_located(const Database& database, const IngestOptions& options, const Visit& visit) {
  std::uint64_t read = 0;
  for (const Feature& feature : database.query()) {
    if (options.on_progress) options.on_progress({++read, 1, 1});
    if (feature.geometry().bounds()) visit(feature);
  }
}

bool is_one_point(const Feature& feature) {
  return feature.geometry().type() == GeometryType::point;
}

/// A pipe cannot be read again to tell.
bool is_osm(const std::filesystem::path& file, const std::string& encoding) {
  using enum datasets::Content;
  if (file == "-" || !std::filesystem::is_regular_file(file)) return false;
  const datasets::Content content = content_of(datasets::InputFile(file), encoding);
  return content == osm_pbf || content == osm_xml || content == osm_json;
}

}  // namespace

FileRecords read_records(const std::filesystem::path& file, FileSettings settings) {
  const TemporaryFolder folder;
  // The store is only scanned from end to end, so merges would not pay.
  Database database = create_metered(
      folder.path(),
      {.planar = settings.planar, .primary_policy = "none", .index = {.policy = "none"}},
      Syncs::skipped);
  settings.ingest.new_ids = true;  // They rise in the order of the file.
  settings.ingest.all_nodes = !settings.takes_all;
  const IngestReport loaded = ingest(database, file, settings.ingest);
  settings.has_bare_nodes = !settings.takes_all && is_osm(file, settings.ingest.encoding);
  FileRecords records = sample_records(database, file.string(), settings);
  records.warnings = loaded.warnings;
  // The user has not asked for that option.
  std::erase_if(records.warnings, [](const std::string& warning) {
    return warning.find("`all_nodes` does not apply") != std::string::npos;
  });
  return records;
}

FileRecords sample_records(const Database& store, const std::string& name,
                           const FileSettings& settings) {
  FileRecords records;
  std::uint64_t all = 0;
  std::uint64_t points = 0;
  for_each_located(store, settings.ingest, [&](const Feature& feature) {
    if (is_one_point(feature)) ++points;
    ++all;
    if (settings.has_bare_nodes && is_one_point(feature) && feature.properties() == "{}") return;
    ++records.features;
    records.geometry_bytes += stored_size(feature.geometry());
    records.property_bytes += feature.properties().size();
  });
  if (all == 0) datasets::throw_invalid_input(name, "it holds no feature with coordinates");
  records.features = std::max<std::uint64_t>(records.features, 1);
  records.are_points = !settings.takes_all && 2 * points > all;
  records.available = records.are_points ? points : all;

  std::mt19937_64 random(settings.seed);
  std::uint64_t unseen = records.available;
  for_each_located(store, settings.ingest, [&](const Feature& feature) {
    if (records.are_points && !is_one_point(feature)) return;
    // Selection sampling: taking each with probability (still wanted / unseen) gives the exact
    // sample size.
    if (random() % unseen-- < settings.records - records.geometries.size())
      records.geometries.push_back(feature.geometry());
  });
  return records;
}

}  // namespace varve::experiments
