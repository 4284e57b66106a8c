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

class TaggedGroup;

/// The runs of the primary tree, each with postings, for one query. The entries in memory come
/// first, packed like those on disk. The version must outlive this object, and this object the
/// records that are read from it.
class TaggedRuns {
 public:
  explicit TaggedRuns(const core::Version& version);

  /// Newest first.
  std::span<const core::Components* const> all() const { return runs_; }

  /// The groups of all runs, valid as long as this object.
  std::vector<TaggedGroup> groups() const;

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

  /// The positions of all records that are in this component.
  Postings all_records();

  /// Whether every record that the postings name is known to be a live feature.
  bool is_all_live();

  /// Whether a newer run may have replaced or erased any of the group's records.
  bool may_be_shadowed() { return !overlapping().empty(); }

  /// Reads a record, live or not.
  Candidate read(const Posting& posting);

  /// Reads those of the records that no newer run has replaced or erased. The postings must be in
  /// the order of positions. The result is valid until the next call.
  std::span<Candidate> read_live(std::span<const Posting> postings);

  /// Reports that a reader of every group is done with this one. See `CheckedFile::pass`.
  void pass();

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
  std::vector<Candidate> live_;
};

}  // namespace varve::spatial
