#pragma once

#include <cstdint>
#include <span>

#include "rtree/component/nodes.h"
#include "rtree/entry/boxes.h"

namespace varve::rtree {

/// A box rounded inward. Against floats it gives the same answers as the exact box.
struct FloatWindow {
  FloatWindow() = default;
  explicit FloatWindow(const Box& box)
      : west(round_up(box.west)),
        south(round_up(box.south)),
        east(round_down(box.east)),
        north(round_down(box.north)) {}

  float west = 0;
  float south = 0;
  float east = 0;
  float north = 0;
};

/// Bit i is about slot i of a node.
struct SlotMasks {
  std::uint32_t meet = 0;

  /// For an inner node, the children that the window covers. For a leaf, the entries whose geometry
  /// is sure to meet the window: a geometry touches all four sides of its box, and the window
  /// covers one whole side.
  std::uint32_t certain = 0;
};

/// Tests of a whole node against a window.
struct NodeKernels {
  const char* instructions;
  SlotMasks (*inner)(const InnerNode& node, const FloatWindow& window);
  SlotMasks (*points)(const double* columns, const Box& window);
  SlotMasks (*boxes)(const double* columns, const Box& window);
};

/// Returns the kernels for each instruction set that this processor supports, the widest first.
std::span<const NodeKernels> all_node_kernels();

inline const NodeKernels& node_kernels() { return all_node_kernels().front(); }

}  // namespace varve::rtree
