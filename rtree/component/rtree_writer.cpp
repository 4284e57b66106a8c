#include "rtree/component/rtree_writer.h"

#include <algorithm>
#include <cassert>
#include <limits>
#include <utility>

#include "varve/error.h"

namespace varve::rtree {

void TreePacker::add(const Entry& entry) {
  leaf_.add(entry);
  if (leaf_.size() == leaf_capacity) write_leaf();
}

void TreePacker::write_leaf() {
  entries_ += leaf_.size();
  if (entries_ > UINT32_MAX) {
    throw Error(ErrorCode::limit_exceeded,
                "a component of a spatial index cannot pass 4,294,967,295 entries");
  }
  add_child(0, {leaf_.bounds(), leaf_.size(), leaf_.write_to(sink_)});
  ++leaves_;
}

void TreePacker::add_child(std::size_t level, const Child& child) {
  if (level == open_nodes_.size()) open_nodes_.emplace_back().reserve(fanout);
  if (open_nodes_[level].size() == fanout) add_child(level + 1, close_node(level));
  open_nodes_[level].push_back(child);
}

TreePacker::Child TreePacker::close_node(std::size_t level) {
  assert(!open_nodes_[level].empty() && open_nodes_[level].size() <= fanout);
  Child parent{no_box, 0, static_cast<std::uint32_t>(nodes_.size())};
  InnerNode& node = nodes_.emplace_back();
  for (auto* const column : {&node.west, &node.south, &node.east, &node.north}) {
    column->fill(std::numeric_limits<float>::quiet_NaN());
  }
  std::size_t slot = 0;
  for (const auto& [box, count, address] : open_nodes_[level]) {
    node.west[slot] = round_down(box.west);
    node.south[slot] = round_down(box.south);
    node.east[slot] = round_up(box.east);
    node.north[slot] = round_up(box.north);
    node.count[slot] = count;
    node.child[slot++] = address;
    parent.box = unite(parent.box, box);
    parent.count += count;
  }
  open_nodes_[level].clear();
  return parent;
}

TreeRoot TreePacker::finish() {
  if (leaf_.size() > 0) write_leaf();
  if (entries_ == 0) return {no_box};
  for (std::size_t level = 0; level + 1 < open_nodes_.size(); ++level) {
    add_child(level + 1, close_node(level));
  }
  const Box bounds = close_node(open_nodes_.size() - 1).box;
  const std::uint64_t offset = sink_.align(node_alignment);
  sink_.append_array(nodes_);
  return {bounds, offset, static_cast<std::uint32_t>(nodes_.size()),
          static_cast<std::uint32_t>(open_nodes_.size()), entries_};
}

RTreeWriter::RTreeWriter(core::ByteSink& sink, LeafForm form)
    : sink_(sink),
      packers_{{{sink, kind_of_tree(0), form},
                {sink, kind_of_tree(1), form},
                {sink, kind_of_tree(2), form},
                {sink, kind_of_tree(3), form}}} {}

void RTreeWriter::add(const Entry& entry) {
  const LeafKind kind = is_point(entry.box) ? LeafKind::points : LeafKind::boxes;
  packers_[tree_position(kind, entry.negative)].add(entry);
  if (contents_.entries++ == 0) footer_.first = entry.box;
  contents_.size += entry.size();
}

core::Contents RTreeWriter::finish() {
  for (std::size_t i = 0; i < packers_.size(); ++i) {
    footer_.trees[i] = packers_[i].finish();
    contents_.blocks.count += packers_[i].leaves();
  }
  sink_.align(alignof(RTreeFooter));
  sink_.append(core::bytes_of_value(footer_));
  return contents_;
}

}  // namespace varve::rtree
