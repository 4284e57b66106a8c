#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/policies/append/nodes.h"

namespace varve::core {

/// The operations of Gong et al., "On Integration of Appends and Merges in Log-Structured Merge
/// Trees", on a tree at one moment. Level i has at most t^i nodes of about a flush's size.
class AppendTree {
 public:
  /// Levels above `level` only append. A node in it is merged once it has `sequences`, and nodes
  /// below it always.
  struct Mixing {
    std::uint32_t level = UINT32_MAX;
    std::uint64_t sequences = 1;
  };

  /// The tree must outlive this object.
  AppendTree(const TreeShape& tree, std::uint64_t t, Mixing mixing);

  std::optional<Merge> next_merge() const;

  /// Tiny appends would never fill a node, so one with this many sequences counts as full.
  static std::uint64_t most_sequences(std::uint64_t t, Mixing mixing, std::uint32_t level);

 private:
  std::span<const Node> level(std::uint32_t number) const;
  std::span<const Node> children(const Node& node, std::uint32_t number) const;
  bool is_full(const Node& node) const;
  const Node& to_combine(std::uint32_t number) const;

  /// The flush of a node, or what must come before that.
  Merge emptying(const Node& node, std::uint32_t number) const;
  Merge split(const Node& node, std::uint32_t number) const;
  Merge flush(const Node& node, std::uint32_t number) const;
  void cut_gap(const Node* left, const Node* right, const Node& parent, std::uint32_t number,
               std::vector<OwnedKey>& cuts) const;

  const TreeShape& tree_;
  std::uint64_t t_;
  Mixing mixing_;
  std::uint64_t node_size_;
  std::vector<std::vector<Node>> levels_;  // That of level 0 is its oldest run alone.
};

}  // namespace varve::core
