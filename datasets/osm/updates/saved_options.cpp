#include "datasets/osm/updates/saved_options.h"

#include <fmt/core.h>

#include <array>

#include "datasets/osm/updates/records.h"
#include "datasets/osm/updates/saved_region.h"
#include "datasets/osm/updates/saved_selection.h"

namespace varve::datasets {
namespace {

/// An option that decides which features exist. The store saves it, and applies it to every later
/// file.
struct LastingOption {
  std::string_view note;  ///< Part of the file format.
  std::string_view name;
  bool IngestOptions::* member;
};

constexpr auto lasting_options = std::to_array<LastingOption>(
    {{"--all-nodes", "`all_nodes`", &IngestOptions::all_nodes},
     {"--keep-incomplete", "`keep_incomplete`", &IngestOptions::keep_incomplete}});

}  // namespace

void settle_saved_options(spatial::BulkLoad& load, ReadOptions& options) {
  const bool was_updatable = load.sides().trees() > 0;
  if (!was_updatable && !options.updatable) return;
  options.updatable = true;
  if (!was_updatable) load.add_side_trees(side_tree_names);
  const bool starts_anew = !was_updatable || options.replace;
  if (starts_anew) save_selection(load, options.selection());
  for (const auto& [note, name, option] : lasting_options) {
    if (options.*option && starts_anew) load.set_note(note, "");
    if (options.*option && !load.sides().note(note)) {
      throw Error(ErrorCode::invalid_argument,
                  fmt::format("the store was made `updatable` without {0}, and stays so; for {0}, "
                              "ingest with `replace`, or into a new store",
                              name));
    }
    options.*option = load.sides().note(note).has_value();
  }
  if (options.region_shape)
    (starts_anew || options.is_change ? save_region : extend_region)(load, *options.region_shape);
}

}  // namespace varve::datasets
