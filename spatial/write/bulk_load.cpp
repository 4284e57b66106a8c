#include "spatial/write/bulk_load.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <utility>
#include <vector>

#include "core/transaction.h"
#include "spatial/feature/fresh_ids.h"
#include "spatial/feature/id_keys.h"
#include "spatial/query/feature_filter.h"
#include "spatial/query/results.h"
#include "spatial/refiners/area.h"
#include "spatial/schema/schema.h"
#include "spatial/schema/store_counters.h"
#include "spatial/write/changes.h"
#include "spatial/write/engine_access.h"
#include "spatial/write/folder_at.h"

namespace varve::spatial {
namespace {

/// The buffer can overshoot its budget by one batch, so batches are cut into slices of this
/// fraction of the budget.
constexpr std::uint64_t slices_per_budget = 8;

/// Roughly the bytes that a feature takes in the buffer in addition to its record.
constexpr std::uint64_t overhead_per_feature = 160;

/// The entries of side trees are so small that sorting and merging them takes about as much memory
/// again as buffering them, so they are flushed at half the usual size.
constexpr std::uint64_t side_flushes_per_budget = 4;

/// Drops the puts of features that are neither in the region nor already in the store. Moves the
/// remaining operations to the front, and returns them.
std::span<Operation> keeping_to(Area& region, std::span<Operation> operations,
                                const WriteBatch& batch, const core::Version& version) {
  const auto is_left_out = [&](const Operation& operation) {
    if (!is_put(operation)) return false;
    const RecordView record = RecordView::of_body(body_of(operation, batch));
    return !(operation.bounds && region.matches(record, *operation.bounds)) &&
           !find_record(version, key_of(operation.id));
  };
  return {operations.begin(), std::ranges::remove_if(operations, is_left_out).begin()};
}

}  // namespace

struct BulkLoad::State final : Reader {
  /// The features that a load is to store.
  struct Selection {
    bool admits(const Operation& put, const WriteBatch& batch) {
      const RecordView record = RecordView::of_body(body_of(put, batch));
      return (!area || (put.bounds && area->matches(record, *put.bounds))) && filter.admits(record);
    }

    FeatureFilter filter;
    std::optional<Area> area;
    IfStored if_stored;
  };

  explicit State(core::Engine& engine)
      : transaction(engine),
        folder(engine.folder().path()),
        start(StoreCounters::read(transaction.version()->state())),
        slice_bytes(transaction.version()->layout().memory / slices_per_budget),
        side_flush_bytes(transaction.version()->layout().memory / side_flushes_per_budget),
        fresh_ids(start.last_fresh_id) {}

  core::Transaction transaction;
  std::filesystem::path folder;
  StoreCounters start;
  std::uint64_t slice_bytes;
  std::uint64_t side_flush_bytes;
  FreshIds fresh_ids;
  std::shared_ptr<const core::Version> cleared;  // The store before `clear`.
  std::optional<Area> region;
  std::optional<Selection> selection;
  Diversion diversion;

  bool is_geographic() const { return Schema::of(transaction.version()->layout()).is_geographic(); }

 private:
  std::shared_ptr<const core::Version> version() const override { return transaction.version(); }
};

BulkLoad::BulkLoad(Database& database) : state_(std::make_unique<State>(engine_of(database))) {}

BulkLoad::~BulkLoad() = default;

std::span<Operation> BulkLoad::select_and_name(WriteBatch& batch,
                                               std::span<const std::size_t> unnamed) {
  const std::span<Operation> operations = operations_of(batch);
  std::optional<State::Selection>& selection = state_->selection;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    Operation& operation = operations[i];
    const bool is_unnamed = !unnamed.empty() && unnamed.front() == i;
    if (is_unnamed) unnamed = unnamed.subspan(1);
    if (selection && is_put(operation) && !selection->admits(operation, batch)) {
      ++counts_.filtered_out;
      if (is_unnamed || selection->if_stored == IfStored::keep) continue;
      operation = {operation.id, std::nullopt, 0, 0};
    } else if (is_unnamed) {
      operation.id = state_->fresh_ids.next();
    } else if (state_->fresh_ids.has_given(operation.id)) {
      throw IdClash(i,
                    fmt::format("the id {} has just been given to a feature that had none; to give "
                                "all features fresh ids, use `new_ids`",
                                quoted(operation.id)));
    } else {
      state_->fresh_ids.see(operation.id);
    }
    if (kept++ < i) operations[kept - 1] = std::move(operation);
  }
  return operations.first(kept);
}

void BulkLoad::write(WriteBatch batch, std::span<const std::size_t> unnamed) {
  assert(std::ranges::is_sorted(unnamed) && (unnamed.empty() || unnamed.back() < batch.size()));
  std::span<Operation> operations = select_and_name(batch, unnamed);
  if (state_->diversion) {
    for (const Operation& operation : operations) {
      if (is_put(operation)) state_->diversion(operation.id, body_of(operation, batch));
    }
    counts_.inserted += operations.size();
    return;
  }
  if (state_->region) {
    const std::size_t selected = operations.size();
    operations = keeping_to(*state_->region, operations, batch, *state_->transaction.version());
    counts_.outside += selected - operations.size();
  }

  while (!operations.empty()) {
    std::size_t count = 0;
    for (std::uint64_t bytes = 0; count < operations.size() && bytes < state_->slice_bytes;
         ++count) {
      bytes += operations[count].size + overhead_per_feature;
    }
    state_->transaction.write([&](const core::Version& version, core::Batch& entries) {
      counts_ += compose(operations.first(count), batch, version, entries, state_->start.sequence);
    });
    operations = operations.subspan(count);
  }
}

void BulkLoad::divert_to(Diversion diversion) { state_->diversion = std::move(diversion); }

void BulkLoad::renew(WriteBatch batch, std::span<const Id> outdated) {
  std::vector<Id> put;
  put.reserve(batch.size());
  for (const Operation& operation : operations_of(batch)) put.push_back(operation.id);
  std::ranges::sort(put);
  for (const Id& id : outdated) {
    if (!std::ranges::binary_search(put, id)) batch.erase(id);
  }
  write(std::move(batch));
}

void BulkLoad::clear() {
  state_->cleared = state_->transaction.version();
  state_->transaction.alter([](core::Layout& layout) {
    for (core::Tree& tree : layout.trees) tree.shape = {};
  });
  state_->transaction.write([](const core::Version& version, core::Batch& entries) {
    StoreCounters counters = StoreCounters::read(version.state());
    counters.features = 0;
    entries.state = counters.encoded();
  });
}

void BulkLoad::count_against(std::shared_ptr<const core::Version> cleared) {
  Range<Id> new_ids = matching_ids(state_->transaction.version(), {});
  auto next = new_ids.begin();
  for (const Id& old_id : matching_ids(std::move(cleared), {})) {
    while (next != new_ids.end() && *next < old_id) ++next;
    const bool stays = next != new_ids.end() && *next == old_id;
    ++(stays ? counts_.replaced : counts_.deleted);
    if (stays) --counts_.inserted;
  }
}

void BulkLoad::restrict_to(const Query& region) {
  state_->region.reset();
  if (region.window || region.geometry)
    state_->region.emplace(region, state_->is_geographic(), rtree::everywhere);
}

void BulkLoad::select(const Query& selection, IfStored if_stored) {
  const bool is_geographic = state_->is_geographic();
  State::Selection made{FeatureFilter(selection, is_geographic), std::nullopt, if_stored};
  if (selection.window) made.area.emplace(selection, is_geographic, rtree::everywhere);
  state_->selection.reset();
  if (made.area || !made.filter.admits_all()) state_->selection = std::move(made);
}

const Reader& BulkLoad::reader() const { return *state_; }

SideView BulkLoad::sides() const { return SideView(state_->transaction.version()); }

SideView BulkLoad::flushed_sides() {
  settle();
  SideView view = sides();
  // An edit starts another buffer.
  state_->transaction.alter_without_merging([](core::Layout& /*layout*/) {});
  return view;
}

void BulkLoad::add_side_trees(std::span<const std::string_view> names) {
  state_->transaction.alter([&](core::Layout& layout) {
    for (const std::string_view name : names)
      layout.trees.push_back(new_side_tree(std::string(name)));
  });
}

void BulkLoad::write(const SideBatch& batch) {
  state_->transaction.write([&](const core::Version& version, core::Batch& entries) {
    const std::size_t sides = side_trees_of(version.layout()).size();
    assert(batch.sections().size() <= sides);
    std::ranges::copy(batch.sections(), std::span(entries.sections).last(sides).begin());
  });
  const std::uint64_t buffered = state_->transaction.version()->active().bytes;
  if (buffered > state_->side_flush_bytes) state_->transaction.start_flush();
}

void BulkLoad::set_note(std::string_view name, std::optional<std::string> value) {
  if (sides().note(name) == value) return;
  state_->transaction.alter_without_merging([&](core::Layout& layout) {
    layout.settings.erase(setting_of_note(name));
    if (value) layout.settings[setting_of_note(name)] = std::move(*value);
  });
}

std::filesystem::path BulkLoad::folder() const { return state_->folder; }

void BulkLoad::settle() { state_->transaction.settle(); }

void BulkLoad::commit() {
  if (state_->cleared) count_against(std::exchange(state_->cleared, nullptr));
  state_->transaction.commit();
}

Database create_for_load(const std::filesystem::path& folder, const Options& options) {
  return database_of(core::Engine::create(folder_at(folder), Schema(options).new_layout(), kind_of,
                                          core::Engine::Publish::with_first_transaction));
}

bool is_name_of_store_file(const std::filesystem::path& file) {
  return core::Folder::is_own_name(file.filename().native());
}

std::uint64_t last_fresh_id(const Database& database) {
  const StoreCounters counters = StoreCounters::read(engine_of(database).version()->state());
  return counters.last_fresh_id;
}

}  // namespace varve::spatial
