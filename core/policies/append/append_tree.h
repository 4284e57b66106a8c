#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/policies/append/nodes.h"

// The append policies, LSA and IAM (lsa_iam.cpp). Each level is divided into nodes with disjoint
// key ranges, and a node holds several sorted sequences. A node is emptied by cutting its entries
// at the boundaries of its children, and either appending each piece to a child as a new sequence
// or merging the piece with the child. Nodes are not stored: nodes.h derives them from a level's
// runs, and `AppendTree` picks the next merge from them.

namespace varve::core {

/// The operations of Gong et al., "On Integration of Appends and Merges in Log-Structured Merge
/// Trees", on one state of a tree. Level i has at most t^i nodes of about a flush's size. In the
/// private functions, `number` is a level number.
class AppendTree {
 public:
  /// Where appending gives way to merging. Nodes above `level` are appended to. A node in `level`
  /// is appended to until it has `sequences` sequences, and is then merged. Nodes below `level` are
  /// always merged.
  struct Mixing {
    std::uint32_t level = UINT32_MAX;
    std::uint64_t sequences = 1;
  };

  /// The tree must outlive this object.
  AppendTree(const TreeShape& tree, std::uint64_t t, Mixing mixing);

  std::optional<Merge> next_merge() const;

  /// The most sequences that a node of this level may have. Even levels that only append have a
  /// limit, since tiny appends would never fill a node by size.
  static std::uint64_t most_sequences(std::uint64_t t, Mixing mixing, std::uint32_t level);

 private:
  std::span<const Node> level(std::uint32_t number) const;
  std::span<const Node> children(const Node& node, std::uint32_t number) const;
  bool is_full(const Node& node) const;
  const Node& to_combine(std::uint32_t number) const;

  /// Returns the next step in emptying a node: a move down if it has no children, a split if it has
  /// too many, the emptying of a full child, or else the flush into its children.
  Merge step_to_empty(const Node& node, std::uint32_t number) const;
  Merge split(const Node& node, std::uint32_t number) const;
  Merge flush(const Node& node, std::uint32_t number) const;
  void cut_gap(const Node* left, const Node* right, const Node& parent, std::uint32_t number,
               std::vector<OwnedKey>& cuts) const;

  const TreeShape& tree_;
  std::uint64_t t_;
  Mixing mixing_;
  std::uint64_t node_size_;
  std::vector<std::vector<Node>> levels_;  // Level 0 has at most one node: its oldest run.
};

}  // namespace varve::core
