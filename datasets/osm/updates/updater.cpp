#include "datasets/osm/updates/updater.h"

#include <fmt/core.h>

#include <utility>

#include "datasets/osm/updates/change_file.h"
#include "datasets/osm/updates/rebuilder.h"
#include "datasets/osm/updates/saved_region.h"
#include "datasets/osm/updates/saved_selection.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

/// Passes on objects as they are, for `Updater::record`.
FeatureSource::Task task_of_objects(osmium::memory::Buffer buffer) {
  if (!buffer) return nullptr;
  return [objects = std::make_shared<osmium::memory::Buffer>(std::move(buffer))] {
    return FeatureBatch{.osm_objects = objects};
  };
}

/// What the file itself says comes first.
ReplicationState state_of(const OsmFile& file, const ReplicationState& beside = {}) {
  const OsmState own = file.state();
  return {own.timestamp.empty() ? beside.timestamp : own.timestamp,
          own.sequence ? own.sequence : beside.sequence};
}

}  // namespace

class Updater::ExtractSource final : public FeatureSource {
 public:
  ExtractSource(Updater& updater, std::unique_ptr<OsmFile> file)
      : updater_(updater), file_(std::move(file)) {}

  Task next() override {
    Task task = task_of_objects(file_->read());
    if (!task) updater_.extract_state_ = state_of(*file_);
    return task;
  }

  std::uint64_t bytes_read() const override { return file_->bytes_read(); }
  std::vector<std::string> warnings() const override { return file_->warnings(); }
  bool repeats_ids() const override { return true; }

 private:
  Updater& updater_;
  std::unique_ptr<OsmFile> file_;
};

class Updater::ChangeSource final : public FeatureSource {
 public:
  ChangeSource(OsmFile& file, Spill* memory)
      : objects(file, memory), messages(file.warnings()), size_(file.bytes_read()) {}

  Task next() override {
    if (!is_old) return task_of_objects(objects.read());
    if (std::exchange(has_ended_, true) || objects.objects() == 0) return nullptr;
    return [this] { return FeatureBatch{.skipped = {{"not-newer", objects.objects()}}}; };
  }

  std::uint64_t bytes_read() const override { return size_; }
  std::vector<std::string> warnings() const override { return messages; }
  bool repeats_ids() const override { return true; }

  ChangeFile objects;
  std::vector<std::string> messages;
  bool is_old = false;  ///< The store has its changes, so its objects are only counted.

 private:
  std::uint64_t size_;
  bool has_ended_ = false;
};

Updater::Updater(spatial::BulkLoad& load, const ReadOptions& options, Spill* memory)
    : load_(load),
      options_(options),
      memory_(memory),
      changed_(memory),
      recorder_(load, options, changed_),
      replication_(load.sides()),
      applied_(load.sides()),
      local_edits_(load.flushed_sides()),
      touched_(memory) {
  if (!options.replace) return;
  std::swap(replication_, replaced_);
  local_edits_.clear();
}

FileRules Updater::rules_for(FileRules::Kind kind) const {
  if (load_.sides().format_version() == 1) return {kind};  // It has no place for holders.
  const std::size_t extracts = replication_.series().size();
  return {.kind = kind,
          .adds_holders = kind == FileRules::Kind::diff || extracts > 0,
          .extracts = static_cast<std::uint8_t>(
              std::clamp<std::size_t>(extracts, 1, ObjectState::max_holders))};
}

std::unique_ptr<FeatureSource> Updater::open_extract(std::unique_ptr<OsmFile> file) {
  recorder_.start_file(rules_for(FileRules::Kind::extract));
  return std::make_unique<ExtractSource>(*this, std::move(file));
}

/// Neighbours come in one load, or share few objects, or agree on their versions.
std::optional<std::string> Updater::note_extract(const ReplicationState& state) {
  const Overlap& overlap = recorder_.overlap();
  const bool is_first_of_load = !std::exchange(has_had_extract_, true);
  const bool repeats_region = is_first_of_load && 2 * overlap.known > overlap.objects &&
                              (overlap.newer > 0 || overlap.known == overlap.objects);
  if (repeats_region && !replication_.series().empty()) {
    replication_.renew_extract(state);
    if (!has_one_extract()) {
      return "it seems to be an extract of a region that the store has, whose objects now count as "
             "being in two extracts and outlast one deletion; ingest all the extracts with "
             "`replace`";
    }
    if (overlap.newer == 0) return std::nullopt;
    return "it seems to be a newer extract of a region that the store has; the objects that it no "
           "longer holds stay in the store, and an ingest with `replace` drops them";
  }
  const bool is_first = replication_.series().empty();
  replication_.add_extract(state);
  if (is_first || overlap.known == 0 || load_.sides().format_version() > 1) return std::nullopt;
  return "a store of format version 1 cannot tell which objects are in several extracts, so the "
         "change file of one may delete what another holds; run varve upgrade, and ingest all the "
         "extracts with `replace`";
}

std::vector<std::string> Updater::finish_file() {
  const std::optional<ReplicationState> state = std::exchange(extract_state_, std::nullopt);
  const std::optional<std::string> warning = state ? note_extract(*state) : std::nullopt;
  return warning ? std::vector{*warning} : std::vector<std::string>();
}

bool Updater::has_applied(const ChangePath& path) const {
  ChangeHasher hasher;
  InputFile file(path.path);
  for (std::string block = file.read(); !block.empty(); block = file.read()) hasher.add(block);
  return applied_.has(hasher.finish(path.path, path.state, has_one_extract()));
}

std::optional<std::string> Updater::warning_of(Replication::Standing standing,
                                               const ReplicationState& file,
                                               const std::string& name, bool strict) const {
  if (standing == Replication::Standing::after_gap) {
    const std::string gap = describe_gap(file);
    if (strict)
      throw_invalid_input(name, gap + "; `strict` refuses to skip the files between them");
    return gap + ", where it stays; apply the files between them, and then this one again";
  }
  if (standing != Replication::Standing::after_unknown) return std::nullopt;
  std::string doubt = describe_gap(file) +
                      "; it is of another server, and changes before it may be missing: "
                      "start with a file from before the store's time";
  if (strict) throw_invalid_input(name, doubt);
  return doubt;
}

std::string Updater::describe_gap(const ReplicationState& file) const {
  return fmt::format("its sequence number is {}, and the store was at {}",
                     file.sequence.value_or(0),
                     replication_.state_before(file).sequence.value_or(0));
}

std::unique_ptr<FeatureSource> Updater::open_change(InputFile file, const ChangePath& path,
                                                    bool strict) {
  const std::string name = file.name();
  ChangeHasher hasher;
  file.observe([&](std::string_view block) { hasher.add(block); });
  const std::unique_ptr<OsmFile> xml = open_xml_file(std::move(file), options_);
  auto source = std::make_unique<ChangeSource>(*xml, memory_);
  const FileDigests digests = hasher.finish(path.path, path.state, has_one_extract());
  const ReplicationState state = state_of(*xml, path.state);
  const Replication::Standing standing = replication_.standing_of(state);
  const bool is_after_gap = standing == Replication::Standing::after_gap;

  source->is_old = standing == Replication::Standing::had || applied_.has(digests);
  // Two extracts may have the same numbers, so a repeated file must not move the other's series.
  if (!source->is_old || replication_.is_certain()) {
    if (auto warning = warning_of(standing, state, name, strict))
      source->messages.push_back(std::move(*warning));
    if (!is_after_gap) replication_.advance(state);
  }
  if (source->is_old) return source;
  if (!is_after_gap) applied_.add(digests);
  start_recording(*source, *xml, name, is_after_gap);
  return source;
}

void Updater::start_recording(ChangeSource& source, const OsmFile& file, const std::string& name,
                              bool is_after_gap) {
  using Kind = FileRules::Kind;
  const ChangeFile::Survey survey = source.objects.survey(load_.sides(), load_.reader(), name);
  const Kind diff = is_after_gap && !has_one_extract() ? Kind::early_diff : Kind::diff;
  FileRules rules = rules_for(survey.is_edit ? Kind::edit : diff);
  rules.keeps_used = file.editor_marks().has_if_unused;
  // The store's one extract may have been merged from two. If it was not, this file is old, and
  // an object that a later file has named again is one that comes back.
  if (survey.is_behind) rules.extracts = std::max<std::uint8_t>(rules.extracts, 2);
  recorder_.start_file(rules);
  if (survey.is_edit) source.objects.put_deletions_last();
  if (survey.differing > 0) {
    source.messages.push_back(fmt::format(
        "{} of its objects differ from the stored ones but have no higher version, and were not "
        "applied",
        survey.differing));
  }
}

std::unique_ptr<FeatureSource> Updater::remainder() {
  return std::make_unique<Rebuilder>(load_.flushed_sides(), recorder_.is_update(), options_,
                                     changed_);
}

void Updater::note_features(const FeatureBatch& batch) {
  if (tracks_changes_ || !local_edits_.empty()) touched_.add(batch);
}

std::uint64_t Updater::finish(const Reader& before) {
  // Old files must not undo a newer extract, but an older extract needs them again.
  if (options_.replace && !replication_.has_reached(replaced_)) applied_.clear();
  replication_.save(load_);
  applied_.save(load_);
  local_edits_.save(load_);
  std::uint64_t overwritten = 0;
  touched_.for_each_change(
      before, load_.reader(), [&](const Id& id) { return local_edits_.has(id); },
      [&](const Id&, const auto& /*before*/, const auto& /*after*/) { ++overwritten; });
  return overwritten;
}

void Updater::for_each_change(const Reader& before, const TouchedFeatures::Visit& visit) {
  touched_.for_each_change(before, load_.reader(), [](const Id&) { return true; }, visit);
}

}  // namespace varve::datasets

std::optional<varve::OsmState> varve::osm_state(const Database& database) {
  const spatial::SideView sides(database);
  if (sides.trees() == 0) return std::nullopt;
  const auto [timestamp, sequence] = datasets::Replication(sides).state();
  return OsmState{timestamp, sequence, datasets::spelled_selection(sides),
                  datasets::saved_region(sides)};
}
