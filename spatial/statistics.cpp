#include "spatial/statistics.h"

#include "core/io/file_header.h"
#include "rtree/window_search.h"
#include "spatial/record.h"
#include "spatial/schema.h"

namespace varve::spatial {
namespace {

TreeStats statistics_of(const core::Tree& tree) {
  const core::TreeShape& shape = tree.shape;
  TreeStats stats{
      tree.policy->spec(), shape.flushes, shape.merges, shape.write_amplification(), {}};
  for (const core::Run& run : shape.runs) {
    RunStats& total = stats.runs.emplace_back(RunStats{run.level, run.components.size()});
    for (const auto& component : run.components) {
      total.entries += component->record().contents.entries;
      total.bytes += component->record().file_size;
    }
  }
  return stats;
}

std::optional<Box> extent_of(const rtree::Forest& forest) {
  Box extent = forest.bounds();
  if (!forest.negative().empty()) {  // The outermost entries may be cancelled ones.
    extent = rtree::no_box;
    rtree::WindowSearch search(forest, rtree::Window(rtree::everywhere), rtree::Goal::list);
    while (const rtree::LeafMatch* const match = search.next()) {
      rtree::for_each_slot(match->certain, [&](std::size_t slot) {
        extent = rtree::unite(extent, match->leaf.box(slot));
      });
    }
  }
  return extent.west <= extent.east ? std::optional(extent) : std::nullopt;
}

}  // namespace

Stats statistics_of(const core::Version& version, const core::Folder& folder) {
  const std::vector<core::Tree>& trees = version.layout().trees;
  Stats stats;
  stats.features = Tally::read(version.state()).features;
  stats.bytes = folder.bytes();
  stats.extent = extent_of(rtree::Forest::of(version.tree(default_index)));
  stats.format_version = core::format_version;
  stats.primary = statistics_of(trees[primary_tree]);
  for (const core::Tree& index : std::span(trees).subspan(default_index)) {
    stats.indexes.push_back({statistics_of(index), index.name, index.settings.at("comparator"),
                             index.settings.at("partitioner"), index.settings.at("maintenance")});
  }
  return stats;
}

}  // namespace varve::spatial
