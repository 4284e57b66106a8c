#include "rtree/search/node_kernels.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "rtree/component/leaf.h"
#include "rtree/component/leaf_builder.h"

namespace varve::rtree {
namespace {

/// Runs each test in every instruction set that this processor has.
class EveryTarget : public testing::TestWithParam<std::string> {
 protected:
  static const NodeKernels& tests() {
    return *std::ranges::find_if(all_node_kernels(), [](const NodeKernels& each) {
      return each.instructions == GetParam();
    });
  }

  /// Tenths are no floats, and there are so few that edges often coincide.
  Box random_box() {
    const auto tenth = [this] { return static_cast<double>(random_() % 8) / 10; };
    const double west = tenth();
    const double south = tenth();
    return {west, south, west + tenth(), south + tenth()};
  }

 private:
  std::mt19937 random_{1};
};

bool covers_a_side(const Box& window, const Box& box) {
  const auto [west, south, east, north] = box;
  return covers(window, {west, south, west, north}) || covers(window, {east, south, east, north}) ||
         covers(window, {west, south, east, south}) || covers(window, {west, north, east, north});
}

std::uint32_t bit(bool value, std::size_t slot) { return value ? 1U << slot : 0; }

TEST_P(EveryTarget, InnerNodesEqualScalarTests) {
  for (int round = 0; round < 300; ++round) {
    const Box window = random_box();
    InnerNode node{};
    SlotMasks expected;
    for (std::size_t slot = 0; slot < fanout; ++slot) {
      const Box box = random_box();
      node.west[slot] = slot == 5 ? NAN : round_down(box.west);
      node.south[slot] = round_down(box.south);
      node.east[slot] = round_up(box.east);
      node.north[slot] = round_up(box.north);
      const Box stored{node.west[slot], node.south[slot], node.east[slot], node.north[slot]};
      expected.meet |= bit(meet(window, stored), slot);
      expected.certain |= bit(covers(window, stored), slot);
    }
    const SlotMasks masks = tests().inner(node, FloatWindow(window));
    ASSERT_EQ(masks.meet, expected.meet);
    ASSERT_EQ(masks.certain, expected.certain);
  }
}

TEST_P(EveryTarget, LeavesEqualScalarTests) {
  for (int round = 0; round < 300; ++round) {
    const Box window = random_box();
    std::array<double, 4 * leaf_capacity> columns{};
    SlotMasks expected;
    std::uint32_t expected_points = 0;
    for (std::size_t slot = 0; slot < leaf_capacity; ++slot) {
      const Box box = slot == 31 ? Box{NAN, NAN, NAN, NAN} : random_box();
      columns[slot] = box.west;
      columns[slot + leaf_capacity] = box.south;
      columns[slot + 2 * leaf_capacity] = box.east;
      columns[slot + 3 * leaf_capacity] = box.north;
      expected.meet |= bit(meet(window, box), slot);
      expected.certain |= bit(covers_a_side(window, box), slot);
      expected_points |= bit(meet(window, {box.west, box.south, box.west, box.south}), slot);
    }
    ASSERT_EQ(tests().boxes(columns.data(), window).meet, expected.meet);
    ASSERT_EQ(tests().boxes(columns.data(), window).certain, expected.certain);
    ASSERT_EQ(tests().points(columns.data(), window).certain, expected_points);
  }
}

TEST_P(EveryTarget, ScaledLeavesEqualLeavesOfDoubles) {
  for (int round = 0; round < 300; ++round) {
    const std::size_t width = static_cast<std::size_t>(round) % 3;
    const double shrinking = std::array{1000.0, 1.0, 0.01}.at(width);
    const auto shrunk = [&](const Box& box) {
      const auto one = [&](double edge) { return core::unscaled(core::scaled(edge / shrinking)); };
      return Box{one(box.west), one(box.south), one(box.east), one(box.north)};
    };
    LeafBuilder builder(LeafKind::boxes, LeafForm::compact);
    std::array<double, 4 * leaf_capacity> columns{};
    for (std::size_t slot = 0; slot < leaf_capacity; ++slot) {
      const Box box = shrunk(random_box());
      builder.add({box, {slot}});
      for (std::size_t i = 0; const double edge : {box.west, box.south, box.east, box.north})
        columns.at(slot + leaf_capacity * i++) = edge;
    }
    core::StringSink sink;
    const CompactLeafAddress address{builder.write_to(sink)};
    const core::CheckedFile file(sink.take());
    const Leaf leaf(file, LeafKind::boxes, address);
    ASSERT_EQ(leaf.scaling()->step_bytes, width + 2);

    const Box window = shrunk(random_box());
    const StepWindow steps(ScaledBox(window), *leaf.scaling());
    const SlotMasks masks = tests().scaled_boxes.at(width)(leaf.steps(), steps);
    ASSERT_EQ(masks.meet, tests().boxes(columns.data(), window).meet);
    ASSERT_EQ(masks.certain, tests().boxes(columns.data(), window).certain);
    ASSERT_EQ(tests().scaled_points.at(width)(leaf.steps(), steps).meet,
              tests().points(columns.data(), window).meet);
  }
}

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const NodeKernels& tests : all_node_kernels()) names.emplace_back(tests.instructions);
  return names;
}

INSTANTIATE_TEST_SUITE_P(NodeKernels, EveryTarget, testing::ValuesIn(instruction_sets()),
                         [](const auto& target) { return target.param; });

TEST(Rounding, GoesOutwardEvenBeyondTheRangeOfFloats) {
  for (const double value : {0.0, 0.1, -0.1, 1.0, 1e-300, -1e-300, 1e300, -1e300}) {
    EXPECT_LE(round_down(value), value);
    EXPECT_GT(std::nextafter(round_down(value), INFINITY), value);
    EXPECT_GE(round_up(value), value);
    EXPECT_LT(std::nextafter(round_up(value), -INFINITY), value);
  }
}

}  // namespace
}  // namespace varve::rtree
