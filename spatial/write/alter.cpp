#include "spatial/write/alter.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/btree/btree.h"
#include "core/transaction.h"
#include "spatial/query/results.h"
#include "spatial/schema/store_counters.h"
#include "spatial/text/errors.h"
#include "varve/error.h"

namespace varve::spatial {
namespace {

/// Features are written in batches of about this share of the memory budget, and of at most this
/// size.
constexpr std::uint64_t batches_per_budget = 32;
constexpr std::uint64_t max_batch_bytes = std::uint64_t{1} << 20;

/// Gives `tree` the history of `old`, and its runs unless it is to be built again.
void inherit(core::Tree& tree, const core::Tree& old, bool keeps_runs) {
  tree.shape = old.shape;
  if (!keeps_runs) tree.shape.runs.clear();
  if (tree.policy->spec() == old.policy->spec()) return;
  tree.shape.notes.clear();
  const bool has_plain_levels =
      std::ranges::adjacent_find(tree.shape.runs, [](const core::Run& a, const core::Run& b) {
        return a.level > 0 && a.level == b.level;
      }) == tree.shape.runs.end();
  if (!tree.policy->has_levels() || !old.policy->has_levels() || !has_plain_levels)
    tree.shape.restack();
}

/// Returns the positions of the indexes that are left empty.
std::vector<std::size_t> apply_schema(core::Layout& layout, const Schema& from, const Schema& to) {
  core::Layout next = to.new_layout();
  next.format = layout.format;
  next.logs = layout.logs;
  next.state = layout.state;
  next.stalled = layout.stalled;
  next.settings.insert(layout.settings.begin(), layout.settings.end());
  for (const core::Tree& tree : side_trees_of(layout)) next.trees.push_back(tree);
  inherit(next.trees[primary_tree], layout.trees[primary_tree], true);
  std::vector<std::size_t> unbuilt;
  for (std::size_t i = 0; i < to.indexes.size(); ++i) {
    bool keeps_runs = false;
    for (std::size_t j = 0; j < from.indexes.size(); ++j) {
      if (from.indexes[j].definition().name != to.indexes[i].definition().name) continue;
      keeps_runs = to.indexes[i].has_same_entries_as(from.indexes[j]);
      inherit(next.trees[tree_of_index(i)], layout.trees[tree_of_index(j)], keeps_runs);
    }
    if (!keeps_runs) unbuilt.push_back(i);
  }
  layout = std::move(next);
  return unbuilt;
}

/// Calls `visit` for each feature, to add entries to a batch that is then written in the
/// transaction. The transaction must have flushed every feature.
void write_for_each_record(
    core::Transaction& transaction,
    const std::function<void(const core::Key&, const RecordView&, core::Batch&)>& visit) {
  const std::shared_ptr<const core::Version> version = transaction.version();
  assert(version->tree(primary_tree).memory[0].entries == 0);
  const std::uint64_t batch_bytes =
      std::min(version->layout().memory / batches_per_budget, max_batch_bytes);
  const core::Tree& primary = version->layout().trees[primary_tree];
  const std::vector<core::Components> runs =
      primary.kind->with_pages_unchecked(core::Merge::of_runs(primary.shape.runs).inputs);
  core::BTreeCursor features({runs.begin(), runs.end()});
  std::optional<core::Entry> entry = features.next();
  while (entry) {
    transaction.write([&](const core::Version&, core::Batch& batch) {
      const auto has_room = [&](const std::string& section) {
        return section.size() < batch_bytes;
      };
      for (; entry && std::ranges::all_of(batch.sections, has_room); entry = features.next()) {
        if (entry->value) visit(entry->key, RecordView(*entry), batch);
      }
    });
  }
}

void build_indexes(core::Transaction& transaction, const Schema& schema,
                   const std::vector<std::size_t>& unbuilt) {
  write_for_each_record(transaction,
                        [&](const core::Key& id, const RecordView& record, core::Batch& batch) {
                          const std::optional<Box> bounds = record.bounds();
                          const std::uint64_t holding = schema.indexes_holding(record);
                          for (const std::size_t i : unbuilt) {
                            if ((holding >> i & 1) == 0) continue;
                            schema.indexes[i].put_change(batch.sections[tree_of_index(i)], id,
                                                         record.sequence(), std::nullopt, bounds);
                          }
                        });
}

/// A record keeps its sequence number, so the entries of lazy indexes stay valid.
void add_edge_trees(core::Transaction& transaction) {
  write_for_each_record(
      transaction, [](const core::Key& id, const RecordView& record, core::Batch& batch) {
        const std::string edge_tree = build_edge_tree(record.geometry());
        if (edge_tree.empty()) return;
        std::string body;
        put_record_body(body, {record.geometry(), edge_tree}, record.properties().json());
        std::string value;
        put_record(value, record.sequence(), record.id_is_number(), body);
        core::put_entry(batch.sections[primary_tree], {id, value});
      });
}

/// Counts the features if blind writes, which look up no old feature, have left that number
/// unknown.
void recount(const core::Version& version, core::Batch& batch) {
  StoreCounters counters = StoreCounters::read(version.state());
  counters.features = count_matches(version, {});
  batch.state = counters.encoded();
}

}  // namespace

void alter(core::Engine& engine, const std::function<Schema(const Schema&)>& change) {
  core::Transaction transaction(engine);
  const Schema from = Schema::of(transaction.version()->layout());
  const Schema to = change(from);
  if (from.is_geographic() != to.is_geographic()) {
    throw_invalid_argument(
        "a store stays geographic or planar, since that changes what its coordinates mean");
  }
  const bool changes_postings = from.options.tag_index != to.options.tag_index;
  if (changes_postings && transaction.version()->layout().format.version == 1) {
    throw_invalid_argument(
        "a store of format version 1 has no tag index to turn off; run varve upgrade first");
  }
  if (from.options.max_dead_percent != to.options.max_dead_percent &&
      transaction.version()->layout().format.version == 1) {
    throw_invalid_argument(
        "a store of format version 1 cannot save a bound on dead entries; run varve upgrade first");
  }
  std::vector<std::size_t> unbuilt;
  transaction.alter([&](core::Layout& layout) { unbuilt = apply_schema(layout, from, to); });
  if (changes_postings) transaction.compact(primary_tree);
  if (!unbuilt.empty()) {
    transaction.write(recount);
    build_indexes(transaction, to, unbuilt);
  }
  transaction.commit();
}

bool upgrade(core::Engine& engine) { return engine.upgrade(add_edge_trees); }

void compact(core::Engine& engine) {
  engine.write(recount, false);
  engine.compact();
}

}  // namespace varve::spatial
