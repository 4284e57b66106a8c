#include "tools/experiments/trials/inspection.h"

#include "core/btree/btree.h"
#include "rtree/component/rtree_component.h"
#include "rtree/search/window_search.h"
#include "spatial/feature/access.h"
#include "spatial/refiners/area.h"
#include "spatial/schema/schema.h"
#include "spatial/write/engine_access.h"

namespace varve::experiments {
namespace {

constexpr std::size_t default_index = spatial::tree_of_index(0);

std::shared_ptr<const core::Version> version_of(const Database& database) {
  return spatial::engine_of(database).version();
}

void add_leaves(std::vector<Box>& leaves, const rtree::PackedTree& tree, std::uint32_t address,
                std::uint32_t height, const Box& view) {
  const rtree::InnerNode& node = tree.node(address);
  for (std::size_t slot = 0; slot < rtree::fanout; ++slot) {
    if (node.count[slot] == 0 || !rtree::meet(node.box(slot), view)) continue;
    if (height == 1) {
      leaves.push_back(node.box(slot));
    } else {
      add_leaves(leaves, tree, node.child[slot], height - 1, view);
    }
  }
}

/// Counts the questions that it passes on.
struct CountedRegion final : rtree::Region {
  explicit CountedRegion(rtree::Region& real) : region(real) {}

  rtree::Verdict of_subtree(const Box& box) override {
    ++tests;
    return region.of_subtree(box);
  }

  rtree::Verdict of_entry(const Box& box) override {
    ++tests;
    return region.of_entry(box);
  }

  rtree::Region& region;
  std::uint64_t tests = 0;
};

}  // namespace

std::size_t count_runs(const Database& database, WhichTree which) {
  const std::size_t position = which == WhichTree::primary ? spatial::primary_tree : default_index;
  return version_of(database)->layout().trees[position].shape.runs.size();
}

std::uint64_t written_blocks(const Database& database) {
  return version_of(database)->layout().trees[spatial::primary_tree].shape.written_blocks;
}

double size_in_flushes(const Database& database) {
  const std::shared_ptr<const core::Version> version = version_of(database);
  const core::TreeShape& shape = version->layout().trees[spatial::primary_tree].shape;
  return static_cast<double>(core::size_of(shape.runs)) / static_cast<double>(shape.flush_size());
}

bool is_learning(const Database& database) {
  const std::shared_ptr<const core::Version> version = version_of(database);
  const core::Tree& primary = version->layout().trees[spatial::primary_tree];
  return primary.policy->choices(primary.shape) == "learning";
}

std::vector<std::vector<Box>> component_boxes(const Database& database) {
  const std::shared_ptr<const core::Version> version = version_of(database);
  std::vector<std::vector<Box>> runs;
  if (!spatial::Schema::of(version->layout()).indexes.front().is_rtree()) return runs;
  for (const core::Run& run : version->layout().trees[default_index].shape.runs) {
    std::vector<Box>& boxes = runs.emplace_back();
    for (const auto& component : run.components)
      boxes.push_back(rtree::as_rtree(*component).bounds().box());
  }
  return runs;
}

std::vector<Box> leaf_boxes(const Database& database, const Box& view) {
  const std::shared_ptr<const core::Version> version = version_of(database);
  const std::vector<core::Run>& runs = version->layout().trees[default_index].shape.runs;
  std::vector<Box> leaves;
  if (runs.empty() || !spatial::Schema::of(version->layout()).indexes.front().is_rtree())
    return leaves;
  for (const auto& component : std::ranges::max_element(runs, {}, &core::Run::size)->components) {
    for (const rtree::PackedTree& tree : rtree::as_rtree(*component).trees()) {
      if (!tree.negative()) add_leaves(leaves, tree, tree.root(), tree.height(), view);
    }
  }
  return leaves;
}

std::optional<std::uint64_t> shape_tests(const Database& database, const Query& query) {
  const std::shared_ptr<const core::Version> version = version_of(database);
  const spatial::Schema& schema = spatial::Schema::of(version->layout());
  if (!schema.indexes.front().is_rtree()) return std::nullopt;
  const rtree::IndexView& index = rtree::IndexView::of(version->tree(default_index));
  const spatial::Area area(query, schema.is_geographic(), index.bounds());
  if (area.region() == nullptr) return 0;
  CountedRegion counted(*area.region());
  rtree::WindowSearch search(index, area.window(), rtree::Goal::count, &counted);
  while (search.next() != nullptr) {
  }
  return counted.tests;
}

std::size_t components_probed(const Database& database, const Id& id) {
  const std::shared_ptr<const core::Version> version = version_of(database);
  core::Lookup lookup(spatial::key_of(id));
  core::find(version->tree(spatial::primary_tree), {&lookup, 1});
  return lookup.probes;
}

std::size_t stored_size(const Geometry& geometry) { return spatial::encoded(geometry).size(); }

}  // namespace varve::experiments
