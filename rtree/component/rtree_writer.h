#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/io/byte_sink.h"
#include "core/tree/component.h"
#include "rtree/component/leaf_builder.h"
#include "rtree/component/nodes.h"
#include "rtree/entry/entry.h"

namespace varve::rtree {

/// Packs entries into one tree, in the order given. Leaves are written as they fill. Inner nodes,
/// which take less than one byte for each entry, are held until `finish` so that they are
/// contiguous.
class TreePacker {
 public:
  TreePacker(core::ByteSink& sink, LeafKind kind, LeafForm form) : sink_(sink), leaf_(kind, form) {}

  void add(const Entry& entry);
  TreeRoot finish();

  std::uint64_t leaves() const { return leaves_; }

 private:
  struct Child {
    Box box;
    std::uint32_t count;
    std::uint32_t address;
  };

  void write_leaf();
  void add_child(std::size_t level, const Child& child);
  Child close_node(std::size_t level);

  core::ByteSink& sink_;
  LeafBuilder leaf_;
  std::uint64_t entries_ = 0;
  std::uint64_t leaves_ = 0;

  std::vector<std::vector<Child>> open_nodes_;  // One for each level, the lowest first.
  std::vector<InnerNode> nodes_;
};

/// Writes an R-tree component. The sink must outlive the writer.
class RTreeWriter {
 public:
  RTreeWriter(core::ByteSink& sink, LeafForm form);

  /// Entries must come in their comparator's order.
  void add(const Entry& entry);
  core::Contents finish();

 private:
  core::ByteSink& sink_;
  std::array<TreePacker, trees_per_component> packers_;
  RTreeFooter footer_;
  core::Contents contents_;
};

}  // namespace varve::rtree
