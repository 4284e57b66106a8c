#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "datasets/arrow/c_structs.h"
#include "datasets/file_load.h"
#include "datasets/input/feature_spool.h"
#include "varve/datasets.h"

// The public calls that load files. file_load.h says how a load works.

namespace varve {
namespace {

[[noreturn]] void reject_options(const std::string& cause) {
  throw Error(ErrorCode::invalid_argument, cause);
}

void check_options(const IngestOptions& options, bool is_geographic) {
  const IngestOptions::Csv& csv = options.csv;
  if (options.new_ids && !options.id_property.empty())
    reject_options("`new_ids` and `id_property` exclude each other");
  if (csv.x_column.empty() != csv.y_column.empty() ||
      (!csv.x_column.empty() && csv.x_column == csv.y_column))
    reject_options("`x_column` and `y_column` go together, and name two columns");
  if (!csv.x_column.empty() && !csv.wkt_column.empty())
    reject_options("`wkt_column` excludes `x_column` and `y_column`");
  if (csv.separator && std::string_view("\"\r\n").find(*csv.separator) != std::string_view::npos)
    reject_options("`separator` cannot be a quote or a line break");
  if (options.all_layers && (!options.layer.empty() || !options.layers.empty()))
    reject_options("`all_layers` and `layer` exclude each other");
  if (!is_geographic && !options.crs.empty())
    reject_options("`crs` turns coordinates into degrees, and a `planar` store keeps them as is");
}

IngestReport load_all(datasets::FileLoad& load, const std::vector<std::filesystem::path>& files) {
  for (const std::filesystem::path& file : files) load.load(file);
  load.finish();
  load.report_progress();  // The callback's last chance to cancel.
  load.commit();
  return load.report();
}

}  // namespace

IngestReport ingest(Database& database, const std::vector<std::filesystem::path>& files,
                    const IngestOptions& options) {
  check_options(options, !database.options().planar);
  datasets::FileLoad load(database, options, nullptr, files);
  return load_all(load, files);
}

IngestReport ingest_arrow(Database& database, ArrowArrayStream& stream,
                          const IngestOptions& options) {
  if (stream.release == nullptr) reject_options("the Arrow stream has been released");
  datasets::arrow::Owned<ArrowArrayStream> own(stream);
  check_options(options, !database.options().planar);
  datasets::FileLoad load(database, options, nullptr, {});
  load.load(own);
  return load_all(load, {});
}

IngestReport ingest_into_new_store(const std::filesystem::path& folder,
                                   const Options& store_options,
                                   const std::vector<std::filesystem::path>& files,
                                   const IngestOptions& options) {
  std::error_code ignored;
  const bool had_folder = std::filesystem::exists(folder, ignored);
  try {
    Database database = spatial::create_for_load(folder, store_options);
    IngestReport report = ingest(database, files, options);
    database.close();
    return report;
  } catch (...) {
    // Fails harmlessly if another writer has put files there.
    if (!had_folder) ::rmdir(folder.c_str());
    throw;
  }
}

Range<Feature> read_features(const std::filesystem::path& file, const IngestOptions& options,
                             const Options& store_options, const WarningHandler& on_warning) {
  check_options(options, !store_options.planar);
  if (options.region_shape)
    reject_options("`region` is for a store; select with `bbox` or `filter`");
  if (options.updatable) reject_options("`updatable` is for a store, and these features get none");
  const auto spool = std::make_shared<datasets::FeatureSpool>();
  const datasets::TemporaryFolder folder;
  Database scratch = Database::create(
      folder.path(),
      {.memory = store_options.memory, .planar = store_options.planar, .tag_index = false});
  IngestReport report;
  {
    datasets::FileLoad load(scratch, options, nullptr, {file});
    load.divert_to([&](const Id& id, std::string_view body) { spool->add(id, body); });
    report = load_all(load, {file});
  }
  for (const Feature& feature : scratch.query()) spool->add(feature);
  report.skipped.erase("filtered-out");
  for (const auto& [reason, count] : report.skipped)
    report.warnings.push_back(fmt::format("skipped {} of {}: {}", count, file.string(), reason));
  if (on_warning) std::ranges::for_each(report.warnings, on_warning);
  return datasets::FeatureSpool::read(spool);
}

}  // namespace varve
