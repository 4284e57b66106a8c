#include "datasets/file_load.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "datasets/arrow/arrow_source.h"
#include "datasets/formats.h"
#include "datasets/osm/updates/saved_options.h"
#include "datasets/osm/updates/saved_region.h"
#include "datasets/osm/updates/saved_selection.h"
#include "datasets/osm/updates/updater.h"
#include "datasets/pipeline/pipeline.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

std::uint64_t total_size(const std::vector<std::filesystem::path>& files) {
  std::uint64_t total = 0;
  bool known = true;
  for (const std::filesystem::path& file : files) {
    std::error_code error;
    const std::uintmax_t size = file == "-" ? 0 : std::filesystem::file_size(file, error);
    // Open a missing file now, so that its error is thrown before any other file is loaded.
    if (error == std::errc::no_such_file_or_directory) InputFile{file};
    known = known && !error && file != "-";
    total += size;
  }
  return known ? total : 0;
}

}  // namespace

std::string counted_features(std::uint64_t features) {
  return fmt::format("{} feature{}", features, features == 1 ? "" : "s");
}

FileLoad::FileLoad(Database& database, const IngestOptions& options, const ChangeOptions* changes,
                   const std::vector<std::filesystem::path>& files)
    : changes_(changes),
      progress_{.bytes_total = total_size(files)},
      load_(database),
      before_(database.snapshot()),
      options_(start({options, !database.options().planar, &reprojector_, changes != nullptr})),
      osm_(load_, options_, database.options().memory, files.size() > 1) {
  select_for(options_.is_change);  // It throws now if the selection makes no sense.
  options_.crs = canonical_system(options.crs);
  try {
    options_.is_crs_projected = reprojector_.is_projected(options_.crs);
  } catch (const UnusableSystem& error) {
    const bool lacks_gdal = error.code() == ErrorCode::not_found;
    throw Error(lacks_gdal ? error.code() : ErrorCode::invalid_argument,
                fmt::format("`crs`: {}", error.what()));
  }
}

/// Prepares the store, and returns the options as it completes them.
ReadOptions FileLoad::start(ReadOptions options) {
  if (options.replace) load_.clear();
  settle_saved_options(load_, options);
  if (options.is_change && !options.updatable) {
    throw Error(ErrorCode::not_found,
                "the store does not keep what change files need; ingest the extract with "
                "`updatable`, into a new store or with `replace`");
  }
  return options;
}

void FileLoad::load(const std::filesystem::path& path) {
  InputFile file(path, [this] { report_progress(); });
  name_ = file.name();
  const OpenFile open = open_source(std::move(file), options_, osm_);
  select_for(open.reader == InputReader::osm);
  load(*open.source);
  for (const std::string& warning : unused_options(open, options_)) warn_of_file(warning);
}

void FileLoad::load(ArrowArrayStream& stream) {
  name_ = arrow::stream_name;
  select_for(false);
  load(*arrow::open_stream(stream, options_));
}

void FileLoad::load_change(const ChangePath& path) {
  InputFile file(path.path, [this] { report_progress(); });
  name_ = file.name();
  load(*osm_.open_change(std::move(file), path, changes_->strict));
}

void FileLoad::finish() {
  name_ = osm_.last_name();
  if (!name_.empty()) {
    select_for(true);
    load(*osm_.remainder());
  }
  if (updater() != nullptr && (!name_.empty() || options_.is_change || options_.replace))
    report_.overwritten = updater()->finish(before_);
  if (report_.overwritten > 0) {
    warn(fmt::format("OSM has changed {} that had been edited in the store; those edits are lost",
                     counted_features(report_.overwritten)));
  }
  if (load_.counts().inserted + load_.counts().replaced == 0 && !options_.is_change)
    warn_of_empty_selection();
  load_.settle();
}

IngestReport FileLoad::report() const {
  const spatial::PutCounts& counts = load_.counts();
  IngestReport report = report_;
  report.inserted = counts.inserted;
  report.replaced = counts.replaced;
  report.deleted = counts.deleted;
  const bool has_window = changes_ != nullptr && changes_->region;
  if (counts.outside > 0)
    report.skipped[has_window ? "outside-bbox" : "outside-region"] = counts.outside;
  if (counts.filtered_out > 0) report.skipped["filtered-out"] = counts.filtered_out;
  report.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  return report;
}

/// An updatable store holds just the OSM features that meet its saved selection.
void FileLoad::select_for(bool is_osm) {
  using IfStored = spatial::BulkLoad::IfStored;
  load_.divert_to(is_osm ? nullptr : diversion_);
  if (std::exchange(is_osm_, is_osm) == is_osm) return;
  load_.restrict_to(region_for(is_osm));
  if (is_osm && options_.updatable) {
    load_.select(saved_selection(load_.sides(), options_.selection()), IfStored::erase);
  } else {
    load_.select(options_.selection(), IfStored::keep);
  }
}

Query FileLoad::region_for(bool is_osm) const {
  if (changes_ != nullptr && changes_->region) return {.window = changes_->region};
  if (is_osm && options_.updatable) return {.geometry = saved_region(load_.sides())};
  const std::optional<Geometry>& given = options_.region_shape;
  return {.geometry = given && given->bounds() ? given : std::nullopt};
}

void FileLoad::warn_of_empty_selection() {
  if (load_.counts().outside > 0)
    warn(options_.region_shape ? "no feature meets the `region`"
                               : "no feature meets the `region` that the store keeps");
  if (load_.counts().filtered_out == 0) return;
  const std::string saved = options_.updatable ? spelled_selection(load_.sides()) : "";
  warn("no feature meets the conditions" +
       (saved.empty() ? "" : " that the store keeps: " + saved));
  for (std::string& hint : load_.reader().hints(options_.selection())) warn(std::move(hint));
}

void FileLoad::load(FeatureSource& source) {
  const spatial::PutCounts before = load_.counts();
  run_pipeline(source, [this](FeatureBatch batch, std::uint64_t bytes_read) {
    store(batch.osm_objects ? osm_.record(*batch.osm_objects) : std::move(batch), bytes_read);
  });
  bytes_before_ += source.bytes_read();

  for (const std::string& warning : source.warnings()) warn_of_file(warning);
  for (const std::string& fault : std::exchange(faults_, {})) warn("skipped " + fault);
  for (const auto& [warning, features] : std::exchange(warnings_, {}))
    warn_of_file(fmt::format("{}, in {}", warning, counted_features(features)));
  if (const std::uint64_t repeated = load_.counts().repeated - before.repeated;
      repeated > 0 && !source.repeats_ids()) {
    warn_of_file(
        fmt::format("{} repeated an id; the last with each id was kept (`new_ids` keeps them all)",
                    counted_features(repeated)));
  }
  if (const std::uint64_t displaced = load_.counts().displaced - before.displaced; displaced > 0) {
    warn_of_file(
        fmt::format("{} replaced stored ones with the same auto: id, which are unrelated if the "
                    "file is from another store (`new_ids` keeps both)",
                    counted_features(displaced)));
  }
  if (updater() == nullptr) return;
  for (const std::string& warning : updater()->finish_file()) warn_of_file(warning);
}

void FileLoad::store(FeatureBatch batch, std::uint64_t bytes_read) {
  const std::uint64_t features = batch.writes.size();
  if (updater() != nullptr && is_osm_ == true) updater()->note_features(batch);
  if (observer_) observer_(batch);
  try {
    if (batch.outdated.empty()) {
      load_.write(std::move(batch.writes), batch.unnamed);
    } else {
      load_.renew(std::move(batch.writes), batch.outdated);
    }
  } catch (const spatial::IdClash& clash) {
    throw_invalid_input(batch.places.at(clash.position).in(name_), clash.what());
  }
  for (std::string& fault : batch.faults) {
    if (faults_.size() < max_faults_shown) faults_.push_back(std::move(fault));
  }
  for (const auto& [reason, count] : batch.skipped) report_.skipped[reason] += count;
  for (const auto& [warning, count] : batch.warnings) warnings_[warning] += count;
  report_progress(features, bytes_before_ + bytes_read);
}

void FileLoad::report_progress(std::uint64_t more_features, std::uint64_t bytes_read) {
  const core::MutexLock lock(progress_mutex_);
  progress_.features += more_features;
  progress_.bytes_read = std::max(progress_.bytes_read, bytes_read);
  if (options_.on_progress) options_.on_progress(progress_);
}

void FileLoad::warn_of_file(std::string_view warning) {
  warn(fmt::format("{}: {}", name_, warning));
}

}  // namespace varve::datasets
