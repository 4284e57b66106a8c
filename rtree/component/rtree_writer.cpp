#include "rtree/component/rtree_writer.h"

#include <algorithm>
#include <cassert>
#include <limits>
#include <utility>

#include "varve/error.h"

namespace varve::rtree {

void TreePacker::add(const Entry& entry) {
  assert(kind_ == LeafKind::boxes || is_point(entry.box));
  coordinates_[0][filled_] = entry.box.west;
  coordinates_[1][filled_] = entry.box.south;
  coordinates_[2][filled_] = entry.box.east;
  coordinates_[3][filled_] = entry.box.north;
  heads_[filled_] = entry.id.head;
  if (!entry.id.tail.empty()) tails_.append(entry.id.tail);
  tail_ends_[filled_] = static_cast<std::uint32_t>(tails_.size());
  box_ = unite(box_, entry.box);
  if (++filled_ == leaf_capacity) write_leaf();
}

void TreePacker::write_leaf() {
  assert(filled_ > 0 && filled_ <= leaf_capacity);
  for (std::size_t slot = filled_; slot < leaf_capacity; ++slot) {
    for (Column<double>& column : coordinates_)
      column[slot] = std::numeric_limits<double>::quiet_NaN();
    heads_[slot] = 0;
    tail_ends_[slot] = static_cast<std::uint32_t>(tails_.size());
  }
  const std::uint64_t offset = sink_.align(node_alignment);
  entries_ += filled_;
  if (offset > LeafAddress::max_offset || entries_ > UINT32_MAX) {
    throw Error(ErrorCode::limit_exceeded, "a component of a spatial index cannot pass 128 GiB");
  }
  sink_.append(core::bytes_of_value(coordinates_)
                   .substr(0, coordinate_columns(kind_) * sizeof(Column<double>)));
  sink_.append(core::bytes_of_value(heads_));
  if (!tails_.empty()) {
    sink_.append(core::bytes_of_value(tail_ends_));
    sink_.append(tails_);
  }
  add_child(0, {box_, filled_, LeafAddress::of(offset, !tails_.empty()).bits});
  ++leaves_;
  filled_ = 0;
  box_ = no_box;
  tails_.clear();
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
  if (filled_ > 0) write_leaf();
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

RTreeWriter::RTreeWriter(core::ByteSink& sink)
    : sink_(sink),
      packers_{{{sink, kind_of_tree(0)},
                {sink, kind_of_tree(1)},
                {sink, kind_of_tree(2)},
                {sink, kind_of_tree(3)}}} {}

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
