#include "core/policies/append/nodes.h"

#include <algorithm>

#include "core/btree/btree_component.h"
#include "core/tree/sub_merges.h"

namespace varve::core {

std::vector<Node> nodes_of(std::span<const Run> level) {
  std::vector<Node> nodes;
  for (SubMerge& chain : sub_merges_of(Merge::of_runs(level).inputs, 0)) {
    Node& node = nodes.emplace_back(Node{std::move(chain.inputs), {}, {}});
    node.first = place_of(node.sequences.front().front());
    for (const Components& sequence : node.sequences) {
      node.first = std::min(node.first, place_of(sequence.front()));
      node.last = std::max(node.last, last_key_of(sequence.back()));
      node.size += size_of(sequence);
    }
  }
  return nodes;
}

std::span<const Node> nodes_meeting(std::span<const Node> nodes, const Key& first,
                                    const Key& last) {
  const auto begin = std::ranges::lower_bound(nodes, first, {}, &Node::last);
  return {begin, std::max(begin, std::ranges::upper_bound(nodes, last, {}, &Node::first))};
}

}  // namespace varve::core
