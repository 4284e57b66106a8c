#include "spatial/postings/postings_writer.h"

#include <algorithm>
#include <numeric>
#include <span>

#include "core/base/coding.h"
#include "core/base/radix_sort.h"
#include "spatial/postings/position_list.h"
#include "spatial/postings/postings_format.h"

namespace varve::spatial {
namespace {

/// The positions of each term's uses.
class PositionsByTerm {
 public:
  PositionsByTerm(std::span<const GroupContents::Use> uses, std::size_t terms)
      : starts_(terms + 2), positions_(uses.size()) {
    for (const GroupContents::Use& use : uses) ++starts_[use.term + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const auto [term, position] : uses) positions_[starts_[term + 1]++] = position;
  }

  std::span<const std::uint16_t> operator[](std::size_t term) const {
    return std::span(positions_).subspan(starts_[term], starts_[term + 1] - starts_[term]);
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint16_t> positions_;
};

/// Orders the terms by the hash of their name, by their name, and by their fingerprint.
std::vector<core::Ranked> sorted_terms(const TermTable& table) {
  std::vector<core::Ranked> names;
  for (const TermTable::Name& name : table.names())
    names.push_back({name.hash, static_cast<std::uint32_t>(names.size())});
  core::radix_sort(names);
  std::vector<std::uint64_t> place_of_name(names.size());
  for (std::size_t place = 0; place < names.size(); ++place)
    place_of_name[names[place].position] = place;

  std::vector<core::Ranked> terms;
  terms.reserve(table.terms().size());
  for (const TermTable::Term& term : table.terms()) {
    terms.push_back({place_of_name[term.name] << 16 | term.fingerprint,
                     static_cast<std::uint32_t>(terms.size())});
  }
  core::radix_sort(terms);
  return terms;
}

struct Rows {
  Rows(const GroupContents& contents, const TermTable& table) {
    put_position_list(lists, contents.unindexed);
    const PositionsByTerm positions(contents.uses, table.terms().size());
    for (const core::Ranked& item : sorted_terms(table)) {
      if (positions[item.position].empty()) continue;
      const TermTable::Term& term = table.terms()[item.position];
      const TermTable::Name& name = table.names()[term.name];
      if (names.empty() || names.back().code != name.code) start_name(name);
      add(term, positions[item.position]);
    }
    start_name({});
    terms.push_back({.list = count_of(lists)});
  }

  template <class Container>
  static std::uint32_t count_of(const Container& rows) {
    return static_cast<std::uint32_t>(rows.size());
  }

  void start_name(const TermTable::Name& name) {
    names.push_back({name.hash, name.code, 0, count_of(terms), count_of(singles)});
  }

  void add(const TermTable::Term& term, std::span<const std::uint16_t> positions) {
    names.back().features += count_of(positions);
    if (term.code == 0) {
      for (const std::uint16_t position : positions)
        singles.push_back({term.fingerprint, position});
      return;
    }
    terms.push_back({term.fingerprint, term.code, count_of(lists)});
    put_position_list(lists, positions);
  }

  std::vector<NameRow> names;
  std::vector<TermRow> terms;
  std::vector<SingleRow> singles;
  std::string lists;
};

}  // namespace

std::string encode_postings(const GroupContents& contents, const TermTable& table) {
  const Rows rows(contents, table);
  const std::vector<float> edges = CellGrid::edges_for(contents.boxes);
  const CellGrid grid(edges);
  std::vector<std::uint16_t> cells(contents.boxes.size());
  std::ranges::transform(contents.boxes, cells.begin(),
                         [&](const FloatBox& box) { return grid.cell_of(box); });

  std::string summary;
  core::put_fixed(summary, PostingsHeader{.bounds = grid.bounds(),
                                          .grid_size = grid.size(),
                                          .names = Rows::count_of(rows.names) - 1,
                                          .terms = Rows::count_of(rows.terms) - 1,
                                          .singles = Rows::count_of(rows.singles),
                                          .list_bytes = Rows::count_of(rows.lists),
                                          .unindexed = Rows::count_of(contents.unindexed)});
  summary += core::bytes_of<float>(edges);
  summary += core::bytes_of<NameRow>(rows.names);
  summary += core::bytes_of<TermRow>(rows.terms);
  summary += core::bytes_of<SingleRow>(rows.singles);
  summary += core::bytes_of<std::uint16_t>(cells);
  return summary += rows.lists;
}

}  // namespace varve::spatial
