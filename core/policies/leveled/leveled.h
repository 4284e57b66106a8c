#pragma once

#include <cstdint>
#include <span>

#include "core/tree/merge_policy.h"

// Leveled compaction as in LevelDB, for any tree kind. The policy sees only the counts and `Bounds`
// of components: `overfull` picks the level, and `pick` picks the component that moves down. The
// tree kind cuts the output into components (`MergeForm::level`), and `TreeShape::apply` places
// them in the next level. The simulator calls `overfull` directly, with counts alone.

namespace varve::core {

/// Level 0 holds up to `first_capacity` flushes, and level i up to `ratio`^i components of about a
/// flush's size. An overfull level gives up one component, which is merged with the components that
/// it overlaps in the next level, or moved there if it overlaps none. One merge runs at a time.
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

  /// Given the number of components in each level, returns the deepest overfull level, if any.
  /// Taking the deepest first finishes the merges caused by one flush before the next flush is
  /// merged.
  std::optional<std::uint32_t> overfull(std::span<const std::uint64_t> counts) const;

 private:
  std::uint64_t capacity(std::uint32_t level) const;
  std::shared_ptr<const Component> pick(const Run& level, const Components& below) const;

  std::uint64_t first_capacity_;
  std::uint64_t ratio_;
  Pick pick_;
};

}  // namespace varve::core
