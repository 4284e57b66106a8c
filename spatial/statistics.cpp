#include "spatial/statistics.h"

#include "core/tree/sampling.h"
#include "rtree/search/window_search.h"
#include "spatial/query/results.h"
#include "spatial/schema/schema.h"

namespace varve::spatial {
namespace {

/// Also adds the tree's bytes to `all`.
TreeStats statistics_of(const core::Tree& tree, const core::Layout& layout, Stats& all) {
  const core::TreeShape& shape = tree.shape;
  TreeStats stats{tree.policy->spec(), tree.policy->choices(shape), shape.flushes,
                  shape.merges,        shape.write_amplification(), {}};
  for (const core::Run& run : shape.runs) {
    RunStats& total = stats.runs.emplace_back(RunStats{run.level, run.components.size()});
    for (const auto& component : run.components) {
      total.entries += component->record().contents.entries;
      total.bytes += component->bytes();
    }
  }
  const std::uint64_t bytes = core::bytes_of(shape.runs);
  stats.dead_bytes =
      static_cast<std::uint64_t>(tree.kind->dead_share(shape.runs, layout, core::samples_per_tree) *
                                 static_cast<double>(bytes));
  stats.live_bytes = bytes - stats.dead_bytes;
  all.dead_bytes += stats.dead_bytes;
  all.live_bytes += stats.live_bytes;
  return stats;
}

Box extent_of(const rtree::IndexView& index_view) {
  if (!index_view.has_negative()) return index_view.bounds();
  Box extent = rtree::no_box;  // The outermost entries may be cancelled ones.
  const rtree::Window all(rtree::everywhere);
  rtree::WindowSearch search(index_view, all, rtree::Goal::list);
  while (const rtree::LeafMatch* const match = search.next()) {
    rtree::for_each_slot(match->certain, [&](std::size_t slot) {
      extent = rtree::unite(extent, match->leaf.box(slot));
    });
  }
  return extent;
}

Box extent_of(const core::Version& version) {
  const Index& index = Schema::of(version.layout()).indexes.front();
  if (index.is_usable() && index.is_rtree() && !index.is_lazy())
    return extent_of(rtree::IndexView::of(version.tree(tree_of_index(0))));
  Box extent = rtree::no_box;
  for_each_record(version, [&](const core::Key& /*id*/, const RecordView& record) {
    extent = rtree::unite(extent, record.bounds().value_or(rtree::no_box));
  });
  return extent;
}

}  // namespace

Stats statistics_of(const core::Version& version, const core::Folder& folder) {
  const core::Layout& layout = version.layout();
  Stats stats;
  stats.features = count_matches(version, {});
  stats.bytes = folder.bytes();
  if (const Box extent = extent_of(version); extent.west <= extent.east) stats.extent = extent;
  stats.format_version = layout.format.version;
  stats.tag_index = has_postings(layout);
  stats.stall_seconds = std::chrono::duration<double>(layout.stalled).count();
  stats.primary = statistics_of(layout.trees[primary_tree], layout, stats);
  for (const Index& index : Schema::of(layout).indexes) {
    const auto& [name, options, where] = index.definition();
    stats.indexes.push_back(
        {statistics_of(layout.trees[tree_of_index(stats.indexes.size())], layout, stats), name,
         options.comparator, index.partitioner(), options.maintenance, options.structure, where});
  }
  for (const core::Tree& tree : side_trees_of(layout))
    stats.side_trees[tree.name] = statistics_of(tree, layout, stats);
  return stats;
}

}  // namespace varve::spatial
