#pragma once

#include <cstdint>
#include <span>

#include "core/tree/merge_policy.h"

namespace varve::core {

/// Level 0 holds up to `first_capacity` flushes, and level i up to `ratio`^i components of about a
/// flush's size. An overfull level gives one component, which is merged with those that it overlaps
/// in the next, or moved if there are none. One merge runs at a time.
class LeveledPolicy final : public MergePolicy {
 public:
  enum class Pick : std::uint8_t { least_overlap, round_robin };

  LeveledPolicy(std::uint64_t first_capacity, std::uint64_t ratio, Pick pick)
      : first_capacity_(first_capacity), ratio_(ratio), pick_(pick) {}

  std::string spec() const override;
  std::optional<Merge> next_merge(const TreeShape& tree,
                                  const MergingComponents& merging) const override;
  Merge merge_all(const TreeShape& tree) const override;
  bool is_crowded(const TreeShape& tree) const override;
  bool has_crowded_level(const TreeShape& tree) const override;
  bool has_levels() const override { return true; }

  /// The level that must give a component, from how many each has. The deepest goes first, so that
  /// one flush has found its room before the next is looked at.
  std::optional<std::uint32_t> overfull(std::span<const std::uint64_t> counts) const;

 private:
  std::uint64_t capacity(std::uint32_t level) const;
  std::shared_ptr<const Component> pick(const Run& level, const Components& below) const;

  std::uint64_t first_capacity_;
  std::uint64_t ratio_;
  Pick pick_;
};

}  // namespace varve::core
