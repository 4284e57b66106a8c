#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "rtree/component/nodes.h"
#include "rtree/entry/boxes.h"
#include "rtree/entry/window.h"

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

/// A `ScaledBox` in the steps of one leaf.
struct StepWindow {
  StepWindow(const ScaledBox& box, const CompactLeafHeader& leaf)
      : west(narrowed(box.before_west - leaf.origin[0])),
        south(narrowed(box.before_south - leaf.origin[1])),
        east(narrowed(box.after_east - leaf.origin[0])),
        north(narrowed(box.after_north - leaf.origin[1])) {}

  std::int32_t west;
  std::int32_t south;
  std::int32_t east;
  std::int32_t north;

 private:
  static std::int32_t narrowed(std::int64_t step) {
    return static_cast<std::int32_t>(std::clamp<std::int64_t>(step, -1, INT32_MAX));
  }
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

  /// For steps of 2, 3 and 4 bytes. They test the slots that are not in use too.
  using ForSteps = std::array<SlotMasks (*)(const char* columns, const StepWindow& window), 3>;
  ForSteps scaled_points;
  ForSteps scaled_boxes;
};

/// Returns the kernels for each instruction set that this processor supports, the widest first.
std::span<const NodeKernels> all_node_kernels();

inline const NodeKernels& node_kernels() { return all_node_kernels().front(); }

}  // namespace varve::rtree
