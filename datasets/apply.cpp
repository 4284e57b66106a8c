#include <fmt/core.h>

#include <algorithm>

#include "datasets/file_load.h"
#include "datasets/osm/updates/saved_region.h"
#include "datasets/osm/updates/saved_selection.h"
#include "datasets/osm/updates/updater.h"
#include "spatial/feature/access.h"
#include "varve/export.h"

// `apply_changes`: which change files are loaded, and what is told of them. osm/updates/updater.h
// says what becomes of their objects.

namespace varve {
namespace {

using datasets::ChangePath;
using datasets::FileLoad;

/// Counts the features that lie far from a store which has nothing to keep them out.
class FarFeatures {
 public:
  FarFeatures(const spatial::SideView& sides, const ChangeOptions& options) {
    if (options.region || datasets::has_saved_region(sides) ||
        datasets::saved_selection(sides, {}).window)
      return;
    near_ = sides.rough_extent();
    if (!near_) return;
    auto& [west, south, east, north] = *near_;
    const double margin = std::max({least_margin, (east - west) / 2, (north - south) / 2});
    near_ = {west - margin, south - margin, east + margin, north + margin};
  }

  void add(const datasets::FeatureBatch& batch) {
    if (!near_) return;
    for (const spatial::Operation& put : spatial::operations_of(batch.writes)) {
      const Box box = put.bounds.value_or(*near_);
      if (box.east < near_->west || box.west > near_->east || box.north < near_->south ||
          box.south > near_->north)
        ++count_;
    }
  }

  std::uint64_t count() const { return count_; }

 private:
  static constexpr double least_margin = 1;  // In degrees.

  std::optional<Box> near_;
  std::uint64_t count_ = 0;
};

/// Stops at a gap, so that the store stays the map of one moment until the gap is filled.
void load_folder(FileLoad& load, const std::filesystem::path& folder, bool strict) {
  datasets::Updater& updater = *load.updater();
  const datasets::NewChanges changes = datasets::new_changes_in(folder, updater.replication());
  if (!changes.warning.empty()) load.warn(changes.warning);
  for (const ChangePath& file : changes.files) {
    load.report_progress();
    const bool is_after_gap =
        updater.replication().standing_of(file.state) == datasets::Replication::Standing::after_gap;
    if (!file.state.sequence && updater.has_applied(file)) continue;
    if (is_after_gap && !strict) {
      return load.warn(
          fmt::format("{}: {}; it and all later files wait until the folder has those between them",
                      file.path.native(), updater.describe_gap(file.state)));
    }
    load.load_change(file);
  }
  updater.replication().advance(changes.end);
}

void load_named_file(FileLoad& load, const std::filesystem::path& file, bool strict) {
  const ChangePath path{file, datasets::state_beside(file)};
  const std::optional<std::uint64_t> before = load.updater()->replication().state().sequence;
  load.load_change(path);
  if (strict && before && !path.state.sequence &&
      load.updater()->replication().state().sequence == before)
    load.warn(file.native() + ": it has no .state.txt beside it, so `strict` cannot see a gap");
}

void write_changes(FileLoad& load, OutputFile& file) {
  const auto as_json = [](const std::optional<Feature>& feature) {
    return feature ? to_geojson(*feature) : "null";
  };
  load.updater()->for_each_change(
      load.before(), [&](const Id& id, const auto& before, const auto& after) {
        load.report_progress();
        // The ids of OSM objects need no escaping.
        file.write(fmt::format(R"({{"id":"{}","before":{},"after":{}}})"
                               "\n",
                               id.to_string(), as_json(before), as_json(after)));
      });
}

}  // namespace

IngestReport apply_changes(Database& database, const std::vector<std::filesystem::path>& files,
                           const ChangeOptions& options) {
  std::error_code ignored;
  const auto is_output = [&](const auto& file) {
    return file != "-" && std::filesystem::equivalent(file, options.changes, ignored);
  };
  if (std::ranges::any_of(files, is_output))
    throw Error(ErrorCode::invalid_argument,
                "`changes` is written, and cannot be a change file too");
  std::optional<OutputFile> output;
  if (!options.changes.empty()) output.emplace(options.changes);

  FileLoad load(database,
                {.on_progress = options.on_progress, .region_shape = options.region_shape},
                &options, files);
  FarFeatures far(load.sides(), options);
  load.observe([&](const datasets::FeatureBatch& batch) { far.add(batch); });
  if (output) load.updater()->track_changes();
  for (const std::filesystem::path& file : files) {
    if (file != "-" && std::filesystem::is_directory(file, ignored)) {
      load_folder(load, file, options.strict);
      load.updater()->replication().leave_folder();
    } else {
      load_named_file(load, file, options.strict);
    }
  }
  load.finish();
  if (far.count() > 0) {
    load.warn(
        fmt::format("the changes reach far outside the store's extent, with {}; a `region` "
                    "keeps new features within a box or a polygon",
                    datasets::counted_features(far.count())));
  }

  if (output) write_changes(load, *output);
  load.report_progress();  // The callback's last chance to cancel.
  // A crash between these two repeats changes on the next run. The other order would lose them.
  if (output) output->commit();
  if (!options.dry_run) load.commit();
  return load.report();
}

}  // namespace varve
