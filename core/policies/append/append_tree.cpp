#include "core/policies/append/append_tree.h"

#include <algorithm>
#include <unordered_set>

#include "core/btree/btree_component.h"
#include "core/btree/histogram.h"
#include "core/tree/merge_policy.h"

namespace varve::core {
namespace {

/// A full node of the last level is cut into nodes of 1/`new_leaf_share` of the node size, to leave
/// room for appends.
constexpr std::uint64_t new_leaf_share = 5;

/// Adds the sequences of several nodes of one level to the inputs of a merge, grouped by run.
void add_inputs(Merge& merge, std::span<const Run> level, const std::vector<const Node*>& nodes) {
  std::unordered_set<const Component*> taken;
  for (const Node* const node : nodes) {
    for (const Components& sequence : node->sequences) {
      for (const auto& component : sequence) taken.insert(component.get());
    }
  }
  for (const Run& run : level) {
    Components chosen = run.components;
    std::erase_if(chosen, [&](const auto& component) { return !taken.contains(component.get()); });
    if (!chosen.empty()) merge.inputs.push_back(std::move(chosen));
  }
}

}  // namespace

AppendTree::AppendTree(const TreeShape& tree, std::uint64_t t, Mixing mixing)
    : tree_(tree),
      t_(t),
      mixing_(mixing),
      node_size_(tree.flush_size()),
      levels_(tree.depth() + 1) {
  if (const std::span<const Run> flushes = tree.level(0); !flushes.empty()) {
    const Components& oldest = flushes.back().components;
    levels_[0] = {
        {{oldest}, place_of(oldest.front()), last_key_of(oldest.back()), size_of(oldest)}};
  }
  for (std::uint32_t number = 1; number < levels_.size(); ++number)
    levels_[number] = nodes_of(tree.level(number));
}

std::uint64_t AppendTree::most_sequences(std::uint64_t t, Mixing mixing, std::uint32_t level) {
  if (level < mixing.level) return 3 * t;
  return level == mixing.level ? mixing.sequences : 1;
}

std::span<const Node> AppendTree::level(std::uint32_t number) const {
  return number < levels_.size() ? levels_[number] : std::span<const Node>();
}

std::span<const Node> AppendTree::children(const Node& node, std::uint32_t number) const {
  return nodes_meeting(level(number + 1), node.first, node.last);
}

bool AppendTree::is_full(const Node& node) const {
  return node.size >= node_size_ || node.sequences.size() >= most_sequences(t_, {}, 0);
}

std::optional<Merge> AppendTree::next_merge() const {
  for (std::uint32_t number = tree_.depth(); number > 0; --number) {
    if (level(number).size() > grown(1, t_, number))
      return step_to_empty(to_combine(number), number);
  }
  return level(0).empty() ? std::nullopt : std::optional(step_to_empty(level(0).front(), 0));
}

/// Picks the node to remove from a level that has too many: the node whose two neighbours will have
/// the fewest children once they share its range.
const Node& AppendTree::to_combine(std::uint32_t number) const {
  const std::span<const Node> nodes = level(number);
  std::size_t best = 1;
  std::size_t least = SIZE_MAX;
  for (std::size_t i = 1; i + 1 < nodes.size(); ++i) {
    const std::size_t covered =
        nodes_meeting(level(number + 1), nodes[i - 1].first, nodes[i + 1].last).size();
    if (covered < least) best = i;
    least = std::min(least, covered);
  }
  return nodes[best];
}

Merge AppendTree::step_to_empty(const Node& node, std::uint32_t number) const {
  const std::span<const Node> below = children(node, number);
  if (below.empty()) {
    const bool may_move = node.sequences.size() <= most_sequences(t_, mixing_, number + 1);
    return {node.sequences, may_move ? MergeForm::move : MergeForm::pieces, number + 1};
  }
  if (below.size() >= 2 * t_) return split(node, number);
  if (number + 1 < tree_.depth()) {
    for (const Node& child : below) {
      if (is_full(child)) return step_to_empty(child, number + 1);
    }
  }
  return flush(node, number);
}

/// Splits a node into nodes of about t children each. That is usually two nodes, but more if the
/// node has moved down from far above.
Merge AppendTree::split(const Node& node, std::uint32_t number) const {
  const std::span<const Node> below = children(node, number);
  const std::size_t parts = below.size() / t_;
  Merge merge{node.sequences, MergeForm::pieces, number};
  for (std::size_t part = 1; part < parts; ++part)
    merge.cuts.emplace_back(below[part * below.size() / parts].first);
  return merge;
}

Merge AppendTree::flush(const Node& node, std::uint32_t number) const {
  const std::span<const Node> below = children(node, number);
  Merge merge{node.sequences, MergeForm::pieces, number + 1};
  std::vector<const Node*> merged;
  const Node* left = nullptr;
  for (const Node& child : below) {
    cut_gap(left, &child, node, number + 1, merge.cuts);
    left = &child;
    if (is_full(child)) {
      const std::uint64_t part_size = std::max<std::uint64_t>(node_size_ / new_leaf_share, 1);
      std::ranges::move(cuts_by_size(histogram_of(child.sequences, 0), part_size),
                        std::back_inserter(merge.cuts));
    }
    if (is_full(child) || child.sequences.size() >= most_sequences(t_, mixing_, number + 1))
      merged.push_back(&child);
  }
  cut_gap(left, nullptr, node, number + 1, merge.cuts);
  add_inputs(merge, tree_.level(number + 1), merged);
  return merge;
}

/// Adds the cuts for keys that fall in the gap between two nodes of a level. If the gap spans
/// enough nodes of the next level, as it does where a node has been flushed, the keys become new
/// nodes. Otherwise they go to the neighbour with fewer children.
void AppendTree::cut_gap(const Node* left, const Node* right, const Node& parent,
                         std::uint32_t number, std::vector<OwnedKey>& cuts) const {
  const OwnedKey start = left != nullptr ? successor(left->last) : OwnedKey(parent.first);
  const Key end = right != nullptr ? right->first : parent.last;
  const std::span<const Node> orphans = start.view() < end
                                            ? nodes_meeting(level(number + 1), start.view(), end)
                                            : std::span<const Node>();
  // At least three, since the first and last orphan may be children of the neighbours.
  const std::size_t usual =
      std::max<std::size_t>(level(number + 1).size() / grown(1, t_, number), 3);
  const std::size_t nodes = orphans.size() / usual;

  const bool is_between = left != nullptr && right != nullptr;
  const bool goes_right =
      is_between && children(*right, number).size() < children(*left, number).size();
  if (left != nullptr && (nodes > 0 || goes_right)) cuts.push_back(start);
  for (std::size_t i = 1; i < nodes; ++i)
    cuts.emplace_back(orphans[i * orphans.size() / nodes].first);
  if (right != nullptr && (nodes > 0 || (is_between && !goes_right)))
    cuts.emplace_back(right->first);
}

}  // namespace varve::core
