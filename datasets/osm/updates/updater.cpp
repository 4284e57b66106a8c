#include "datasets/osm/updates/updater.h"

#include <fmt/core.h>

#include <fstream>
#include <tuple>

#include "datasets/osm/updates/rebuilder.h"
#include "datasets/osm/updates/saved_selection.h"

namespace varve::datasets {
namespace {

constexpr std::string_view timestamp_note = "osm timestamp";
constexpr std::string_view sequence_note = "osm sequence";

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

OsmState saved_state(const spatial::SideView& sides) {
  return {sides.note(timestamp_note).value_or(""),
          sequence_in(sides.note(sequence_note).value_or("")), spelled_selection(sides)};
}

/// Compares timestamps if possible, since the sequence numbers of different servers are unrelated.
bool is_earlier(const OsmState& a, const OsmState& b) {
  if (!a.timestamp.empty() && !b.timestamp.empty()) return a.timestamp < b.timestamp;
  return a.sequence && b.sequence && a.sequence < b.sequence;
}

}  // namespace

/// Passes on the objects of a file as they are, for `Updater::record`.
class Updater::Source final : public FeatureSource {
 public:
  Source(Updater& updater, std::unique_ptr<OsmFile> file, OsmState known)
      : updater_(updater), file_(std::move(file)), known_(std::move(known)) {}

  Task next() override {
    const auto objects = std::make_shared<osmium::memory::Buffer>(file_->read());
    if (*objects) return [objects] { return FeatureBatch{.osm_objects = objects}; };
    const OsmState own = file_->state();
    gap_ = updater_.note({own.timestamp.empty() ? known_.timestamp : own.timestamp,
                          own.sequence ? own.sequence : known_.sequence});
    return nullptr;
  }

  std::uint64_t bytes_read() const override { return file_->bytes_read(); }
  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = file_->warnings();
    if (gap_) all.push_back(*gap_);
    return all;
  }

  bool repeats_ids() const override { return true; }

 private:
  Updater& updater_;
  std::unique_ptr<OsmFile> file_;
  OsmState known_;
  std::optional<std::string> gap_;
};

Updater::Updater(spatial::BulkLoad& load, const ReadOptions& options, Spill* memory)
    : load_(prepared(load, options)),
      options_(options),
      changed_(memory),
      recorder_(load, options, changed_),
      sequence_(saved_state(load.sides()).sequence) {}

spatial::BulkLoad& Updater::prepared(spatial::BulkLoad& load, const ReadOptions& options) {
  if (load.sides().trees() > 0) return load;
  load.add_side_trees(side_tree_names);
  for (const auto& [note, name, option] : lasting_options) {
    if (options.*option) load.set_note(note, "");
  }
  return load;
}

void Updater::adopt_saved_options(const spatial::SideView& sides, ReadOptions& options) {
  for (const auto& [note, name, option] : lasting_options) {
    if (options.*option && !sides.note(note)) {
      throw Error(ErrorCode::invalid_argument,
                  fmt::format("the store was made `updatable` without {0}, and stays so; for {0}, "
                              "ingest into a new store",
                              name));
    }
    options.*option = sides.note(note).has_value();
  }
  options.updatable = true;
}

std::unique_ptr<FeatureSource> Updater::open(std::unique_ptr<OsmFile> file, OsmState known) {
  return std::make_unique<Source>(*this, std::move(file), std::move(known));
}

/// The state of a load is that of its latest change file, or that of its oldest extract.
std::optional<std::string> Updater::note(const OsmState& state) {
  if (state.timestamp.empty() && !state.sequence) return std::nullopt;
  if (!state_ || is_earlier(state, *state_) != options_.is_change) state_ = state;
  const std::optional<std::uint64_t> before =
      std::exchange(sequence_, std::max(sequence_, state.sequence));
  if (!options_.is_change || !before || !state.sequence || *state.sequence <= *before + 1)
    return std::nullopt;
  return fmt::format(
      "its sequence number is {}, and the store was at {}; apply the files between them too",
      *state.sequence, *before);
}

std::unique_ptr<FeatureSource> Updater::remainder() {
  if (state_ && !(options_.is_change && is_earlier(*state_, saved_state(load_.sides())))) {
    load_.set_note(timestamp_note, state_->timestamp);
    load_.set_note(sequence_note, state_->sequence ? std::to_string(*state_->sequence) : "");
  }
  load_.settle();  // Flush first, or the view would pin the old buffers while new ones fill.
  return std::make_unique<Rebuilder>(load_.sides(), recorder_.is_update(), options_, changed_);
}

OsmState state_beside(const std::filesystem::path& change_file) {
  const std::string name = change_file.filename();
  std::ifstream file(change_file.parent_path() /
                     (name.substr(0, name.rfind(".osc")) + ".state.txt"));
  OsmState state;
  for (std::string line; std::getline(file, line);) {
    // The file escapes each colon.
    std::erase_if(line, [](char c) { return c == '\\' || c == '\r'; });
    const std::string value = line.substr(line.find('=') + 1);
    if (line.starts_with("timestamp=")) state.timestamp = value;
    if (line.starts_with("sequenceNumber=")) state.sequence = sequence_in(value);
  }
  return state;
}

}  // namespace varve::datasets

std::optional<varve::OsmState> varve::osm_state(const Database& database) {
  const spatial::SideView sides(database);
  return sides.trees() > 0 ? std::optional(datasets::saved_state(sides)) : std::nullopt;
}
