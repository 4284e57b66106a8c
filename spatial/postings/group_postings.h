#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "core/btree/leaf_group.h"
#include "spatial/feature/dictionary.h"
#include "spatial/filter/tag_query.h"
#include "spatial/postings/cell_grid.h"
#include "spatial/postings/postings_format.h"
#include "spatial/postings/postings_sets.h"

namespace varve::spatial {

/// Reads the postings of one group in place. Any call may throw `corrupt`.
class GroupPostings {
 public:
  /// The group must outlive this object.
  explicit GroupPostings(const core::LeafGroup& group);

  /// A box around all of the group's geometries; `no_box` if it has none.
  Box bounds() const {
    const auto [west, south, east, north] = header_.bounds;
    return {west, south, east, north};
  }

  /// At least as many as `select` returns. It reads no list.
  std::uint64_t estimate(const TagQuery& query) const;

  /// Every record that matches, and perhaps others that are not marked as proven.
  Postings select(const TagQuery& query) const;

  /// The number of matches, if the postings give it without reading a list or a record.
  std::optional<std::uint64_t> exact_count(const TagQuery& query) const;

  CellGrid grid() const;

  std::uint16_t cell(std::uint16_t position) const {
    return group_->summary.value<std::uint16_t>(cells_ + position * sizeof(std::uint16_t));
  }

  /// Drops most postings whose cells miss the box. It pays from some hundreds of postings.
  void keep_near(const Box& box, Postings& postings) const;

  /// Both give a token, and the number of records that have it.
  using VisitCount = std::function<void(std::string_view token, std::uint64_t records)>;
  void for_each_name(const VisitCount& visit) const;
  void for_each_term(std::string_view name, const VisitCount& visit) const;

  /// One use of a name by a record.
  struct Use {
    std::string_view name;   ///< A token.
    std::string_view value;  ///< A token; empty if only its fingerprint is known.
    std::uint16_t fingerprint;
    std::uint16_t position;
  };

  /// Visits every posting, name by name. Throws unless the rows are in their order.
  void for_each_use(const std::function<void(const Use&)>& visit) const;

  /// The records that have no postings, since their properties pass the limits of `TermTable`.
  Postings unindexed() const;

 private:
  struct RowRange {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
  };

  /// The rows of one name, or those of them that a test may match.
  struct Rows {
    RowRange terms;
    RowRange singles;
    std::uint32_t features = 0;  ///< Of the whole name.
  };

  template <class Row>
  const Row& row(std::uint64_t table, std::uint32_t number) const {
    return group_->summary.value<Row>(table + std::uint64_t{number} * sizeof(Row));
  }

  Rows rows_of_name(std::uint32_t number) const;
  std::optional<Rows> find_name(std::string_view name) const;

  template <class Row>
  RowRange with_fingerprint(std::uint64_t table, RowRange rows, std::uint16_t fingerprint) const;

  /// Calls `on_list` with the list of each term that passes a test, and `on_singles` with each
  /// range of singles that may pass it.
  template <class OnList, class OnSingles>
  void visit_test(const TagQuery& test, const OnList& on_list, const OnSingles& on_singles) const;

  core::Decoder list_of_term(std::uint32_t term) const;
  std::uint16_t position_of_single(std::uint32_t single) const;
  std::uint64_t estimate_indexed(const TagQuery& query) const;
  Postings select_indexed(const TagQuery& query) const;
  Postings select_test(const TagQuery& test) const;
  Postings select_all(const std::vector<TagQuery>& operands) const;

  const core::LeafGroup* group_;
  PostingsHeader header_;

  // The offsets of the tables in the summary.
  std::uint64_t names_;
  std::uint64_t terms_;
  std::uint64_t singles_;
  std::uint64_t cells_;
  std::uint64_t lists_;
};

}  // namespace varve::spatial
