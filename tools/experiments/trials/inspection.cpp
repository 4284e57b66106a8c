#include "tools/experiments/trials/inspection.h"

#include "core/btree/btree.h"
#include "rtree/component/rtree_component.h"
#include "spatial/feature/access.h"
#include "spatial/schema/schema.h"

namespace varve::experiments {
namespace {

constexpr std::size_t default_index = spatial::tree_of_index(0);

std::shared_ptr<const core::Version> version_of(const Database& database) {
  return detail::Access::engine(database).version();
}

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

std::size_t components_probed(const Database& database, const Id& id) {
  const std::shared_ptr<const core::Version> version = version_of(database);
  const core::TreeView primary = version->tree(spatial::primary_tree);
  core::Lookup lookup(detail::Access::key(id));
  for (const auto& [memory, entries] : primary.memory) {
    if (entries > 0) static_cast<const core::BTreeMemory*>(memory)->find({&lookup, 1}, entries);
  }
  const core::KeyRange sought(lookup.key, lookup.key);
  std::size_t probed = 0;
  for (const core::Run& run : primary.tree.shape.runs) {
    for (const auto& component : core::overlapping(run.components, sought)) {
      if (lookup.settled) return probed;
      core::as_btree(component).find({&lookup, 1});
      ++probed;
    }
  }
  return probed;
}

std::size_t stored_size(const Geometry& geometry) { return detail::Access::bytes(geometry).size(); }

}  // namespace varve::experiments
