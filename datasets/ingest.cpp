#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "core/base/mutex.h"
#include "datasets/formats.h"
#include "datasets/input/feature_spool.h"
#include "datasets/osm/updates/saved_selection.h"
#include "datasets/osm/updates/updater.h"
#include "datasets/pipeline/pipeline.h"
#include "datasets/pipeline/reprojector.h"
#include "datasets/text/errors.h"
#include "spatial/write/bulk_load.h"
#include "varve/datasets.h"

// An ingest is one `spatial::BulkLoad`, so all of its files are stored or none is. Each file is
// opened as an `InputFile` (input/), formats.h picks a `FeatureSource` for its content, and the
// pipeline (pipeline/) builds batches of features in parallel and stores them in file order.
//
// OSM files share state through `OsmSources`, since a way may need nodes from another file. Objects
// that are still waiting after the last file are built just before the commit. `apply_changes`
// takes the same path with OSM change files.

namespace varve {
namespace {

using datasets::FeatureBatch;
using datasets::FeatureSource;

std::uint64_t total_size(const std::vector<std::filesystem::path>& files) {
  std::uint64_t total = 0;
  bool known = true;
  for (const std::filesystem::path& file : files) {
    std::error_code error;
    const std::uintmax_t size = file == "-" ? 0 : std::filesystem::file_size(file, error);
    // Open a missing file now, so that its error is thrown before any other file is loaded.
    if (error == std::errc::no_such_file_or_directory) datasets::InputFile{file};
    known = known && !error && file != "-";
    total += size;
  }
  return known ? total : 0;
}

std::string counted(std::uint64_t features) {
  return fmt::format("{} feature{}", features, features == 1 ? "" : "s");
}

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

class Ingest {
 public:
  /// If `changes` is not null, the files are OSM change files.
  Ingest(Database& database, const IngestOptions& options, const ChangeOptions* changes,
         const std::vector<std::filesystem::path>& files)
      : progress_{.bytes_total = total_size(files)},
        load_(database),
        options_(
            completed({options, !database.options().planar, &reprojector_, changes != nullptr})),
        had_side_trees_(load_.sides().trees() > 0),
        osm_(load_, options_, database.options().memory, files.size() > 1) {
    if (changes != nullptr && changes->region) load_.restrict_to(*changes->region);
    select_for(false);  // It throws now if the selection makes no sense.
    if (options_.updatable && !had_side_trees_) datasets::save_selection(load_, given_selection());
    options_.crs = datasets::canonical_system(options.crs);
    try {
      options_.is_crs_projected = reprojector_.is_projected(options_.crs);
    } catch (const datasets::UnusableSystem& error) {
      const bool lacks_gdal = error.code() == ErrorCode::not_found;
      throw Error(lacks_gdal ? error.code() : ErrorCode::invalid_argument,
                  fmt::format("`crs`: {}", error.what()));
    }
  }

  /// Has the features of all but OSM files handed over in their order, and not stored. OSM objects
  /// are built out of order, and a later version replaces an earlier one.
  void divert_to(spatial::BulkLoad::Diversion diversion) { diversion_ = std::move(diversion); }

  void load(const std::filesystem::path& path) {
    datasets::InputFile file(path, [this] { report_progress(); });
    name_ = file.name();
    if (options_.is_change) {
      select_for(true);
      load(*osm_.open_change(std::move(file), path));
      return;
    }
    const datasets::OpenFile open = datasets::open_source(std::move(file), options_, osm_);
    select_for(open.reader == datasets::InputReader::osm);
    load(*open.source);
    for (const std::string& warning : datasets::unused_options(open, options_)) warn(warning);
  }

  IngestReport commit() {
    name_ = osm_.last_name();
    if (!name_.empty()) {
      select_for(true);
      load(*osm_.remainder());
    }
    if (load_.counts().inserted + load_.counts().replaced == 0 && !options_.is_change)
      warn_of_empty_selection();
    load_.settle();
    report_progress();  // The callback's last chance to cancel.
    load_.commit();
    report_.inserted = load_.counts().inserted;
    report_.replaced = load_.counts().replaced;
    report_.deleted = load_.counts().deleted;
    if (load_.counts().outside > 0) report_.skipped["outside-bbox"] = load_.counts().outside;
    if (load_.counts().filtered_out > 0)
      report_.skipped["filtered-out"] = load_.counts().filtered_out;
    return std::move(report_);
  }

 private:
  datasets::ReadOptions completed(datasets::ReadOptions options) const {
    const spatial::SideView sides = load_.sides();
    if (sides.trees() > 0) datasets::Updater::adopt_saved_options(sides, options);
    if (options.is_change && !options.updatable) {
      throw Error(ErrorCode::not_found,
                  "the store does not keep what change files need; ingest the extract into a new "
                  "store with `updatable`");
    }
    return options;
  }

  Query given_selection() const {
    return {.window = options_.bbox,
            .where = options_.where,
            .filter = options_.filter,
            .types = options_.types};
  }

  /// An updatable store holds just the OSM features that meet its saved selection.
  void select_for(bool is_osm) {
    using IfStored = spatial::BulkLoad::IfStored;
    load_.divert_to(is_osm ? nullptr : diversion_);
    if (is_osm && options_.updatable) {
      load_.select(datasets::saved_selection(load_.sides(), given_selection()), IfStored::erase);
    } else {
      load_.select(given_selection(), IfStored::keep);
    }
  }

  void warn_of_empty_selection() {
    if (load_.counts().filtered_out == 0) return;
    const std::string saved = options_.updatable ? datasets::spelled_selection(load_.sides()) : "";
    report_.warnings.push_back("no feature meets the conditions" +
                               (saved.empty() ? "" : " that the store keeps: " + saved));
    for (std::string& hint : load_.reader().hints(given_selection()))
      report_.warnings.push_back(std::move(hint));
  }

  void load(FeatureSource& source) {
    const spatial::PutCounts before = load_.counts();
    datasets::run_pipeline(source, [this](FeatureBatch batch, std::uint64_t bytes_read) {
      store(batch.osm_objects ? osm_.record(*batch.osm_objects) : std::move(batch), bytes_read);
    });
    bytes_before_ += source.bytes_read();

    for (const std::string& warning : source.warnings()) warn(warning);
    for (const std::string& fault : std::exchange(faults_, {}))
      report_.warnings.push_back("skipped " + fault);
    for (const auto& [warning, features] : std::exchange(warnings_, {}))
      warn(fmt::format("{}, in {}", warning, counted(features)));
    if (const std::uint64_t repeated = load_.counts().repeated - before.repeated;
        repeated > 0 && !source.repeats_ids()) {
      warn(fmt::format(
          "{} repeated an id; the last with each id was kept (`new_ids` keeps them all)",
          counted(repeated)));
    }
    if (const std::uint64_t displaced = load_.counts().displaced - before.displaced;
        displaced > 0) {
      warn(
          fmt::format("{} replaced stored ones with the same auto: id, which are unrelated if the "
                      "file is from another store (`new_ids` keeps both)",
                      counted(displaced)));
    }
  }

  void store(FeatureBatch batch, std::uint64_t bytes_read) {
    const std::uint64_t features = batch.writes.size();
    try {
      if (batch.outdated.empty()) {
        load_.write(std::move(batch.writes), batch.unnamed);
      } else {
        load_.renew(std::move(batch.writes), batch.outdated);
      }
    } catch (const spatial::IdClash& clash) {
      datasets::throw_invalid_input(batch.places.at(clash.position).in(name_), clash.what());
    }
    for (std::string& fault : batch.faults) {
      if (faults_.size() < datasets::max_faults_shown) faults_.push_back(std::move(fault));
    }
    for (const auto& [reason, count] : batch.skipped) report_.skipped[reason] += count;
    for (const auto& [warning, count] : batch.warnings) warnings_[warning] += count;
    report_progress(features, bytes_before_ + bytes_read);
  }

  void report_progress(std::uint64_t more_features = 0, std::uint64_t bytes_read = 0) {
    const core::MutexLock lock(progress_mutex_);
    progress_.features += more_features;
    progress_.bytes_read = std::max(progress_.bytes_read, bytes_read);
    if (options_.on_progress) options_.on_progress(progress_);
  }

  void warn(std::string_view warning) {
    report_.warnings.push_back(fmt::format("{}: {}", name_, warning));
  }

  datasets::Reprojector reprojector_;
  core::Mutex progress_mutex_;  // The reading and the storing stage both report progress.
  IngestProgress progress_ VARVE_GUARDED_BY(progress_mutex_);
  spatial::BulkLoad load_;
  datasets::ReadOptions options_;
  bool had_side_trees_;
  datasets::OsmSources osm_;
  spatial::BulkLoad::Diversion diversion_;
  IngestReport report_;
  std::uint64_t bytes_before_ = 0;

  // The name, faults and warnings of the file being loaded.
  std::string name_;
  std::vector<std::string> faults_;
  std::map<std::string, std::uint64_t> warnings_;
};

IngestReport load_all(Database& database, const std::vector<std::filesystem::path>& files,
                      const IngestOptions& options, const ChangeOptions* changes) {
  const auto start = std::chrono::steady_clock::now();
  Ingest work(database, options, changes, files);
  for (const std::filesystem::path& file : files) work.load(file);
  IngestReport report = work.commit();
  report.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return report;
}

}  // namespace

IngestReport ingest(Database& database, const std::vector<std::filesystem::path>& files,
                    const IngestOptions& options) {
  check_options(options, !database.options().planar);
  return load_all(database, files, options, nullptr);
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
  if (options.updatable) reject_options("`updatable` is for a store, and these features get none");
  const auto spool = std::make_shared<datasets::FeatureSpool>();
  const datasets::TemporaryFolder folder;
  Database scratch = Database::create(
      folder.path(),
      {.memory = store_options.memory, .planar = store_options.planar, .tag_index = false});
  IngestReport report;
  {
    Ingest work(scratch, options, nullptr, {file});
    work.divert_to([&](const Id& id, std::string_view body) { spool->add(id, body); });
    work.load(file);
    report = work.commit();
  }
  for (const Feature& feature : scratch.query()) spool->add(feature);
  report.skipped.erase("filtered-out");
  for (const auto& [reason, count] : report.skipped)
    report.warnings.push_back(fmt::format("skipped {} of {}: {}", count, file.string(), reason));
  if (on_warning) std::ranges::for_each(report.warnings, on_warning);
  return datasets::FeatureSpool::read(spool);
}

IngestReport apply_changes(Database& database, const std::vector<std::filesystem::path>& files,
                           const ChangeOptions& options) {
  return load_all(database, files, {.on_progress = options.on_progress}, &options);
}

}  // namespace varve
