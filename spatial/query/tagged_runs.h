#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/btree/group_reader.h"
#include "core/version/version.h"
#include "spatial/postings/group_postings.h"
#include "spatial/refiners/candidates.h"

namespace varve::spatial {

/// The runs of the primary tree, each with postings, for one query. The entries in memory come
/// first, packed like those on disk. The version must outlive this object, and this object the
/// records that are read from it.
class TaggedRuns {
 public:
  explicit TaggedRuns(const core::Version& version);

  /// Newest first.
  std::span<const core::Components* const> all() const { return runs_; }

 private:
  std::vector<core::Components> memory_;
  std::vector<const core::Components*> runs_;
};

/// One group of one run: its postings, and the records that they name.
class TaggedGroup {
 public:
  /// `newer` are the runs whose entries replace those of this group. All must outlive this object.
  TaggedGroup(std::span<const core::Components* const> newer, const core::BTreeComponent& component,
              const core::LeafGroup& group);

  const GroupPostings& postings() const { return postings_; }

  /// Those of `GroupPostings::select` that are in this component.
  Postings select(const TagQuery& query);

  /// The number of features that match, if it is known without reading a list.
  std::optional<std::uint64_t> exact_count(const TagQuery& query);

  /// Whether a newer run may have replaced or erased any of the group's records.
  bool may_be_shadowed() { return !overlapping().empty(); }

  /// Reads a record, whose geometry is not known to match.
  Candidate read(const Posting& posting);

  /// Removes the candidates that newer runs have replaced or erased. All of them must
  /// have been read from this group, in the order of positions.
  void drop_shadowed(std::vector<Candidate>& candidates);

  /// A range that holds the group's keys.
  core::Key first_key() const;
  core::Key last_key() const;

 private:
  const std::vector<const core::Components*>& overlapping();

  std::span<const core::Components* const> newer_;
  const core::BTreeComponent* component_;
  const core::LeafGroup* group_;
  GroupPostings postings_;
  core::GroupReader entries_;
  std::optional<std::vector<const core::Components*>> overlapping_;
  std::vector<core::Lookup> lookups_;  // Kept for its memory.
};

}  // namespace varve::spatial
