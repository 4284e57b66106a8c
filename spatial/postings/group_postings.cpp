#include "spatial/postings/group_postings.h"

#include <algorithm>
#include <utility>

#include "core/btree/leaf.h"
#include "spatial/postings/position_list.h"

namespace varve::spatial {
namespace {

/// Testing one record costs about as much as reading this many postings.
constexpr std::uint64_t postings_per_record = 64;

/// Returns the first of the rows from `begin` to `end` for which `is_before` is false.
template <class IsBefore>
std::uint32_t first_row_from(std::uint32_t begin, std::uint32_t end, const IsBefore& is_before) {
  return static_cast<std::uint32_t>(core::partition_point(
      begin, end, [&](std::size_t i) { return is_before(static_cast<std::uint32_t>(i)); }));
}

void append_list(std::vector<Posting>& out, core::Decoder list, std::uint32_t entries,
                 bool is_proven) {
  std::size_t size = out.size();
  out.resize(size + std::min<std::uint64_t>(core::Decoder(list).varint(), entries));
  for_each_position_run(list, entries, [&](std::uint32_t begin, std::uint32_t end) {
    for (; begin < end; ++begin) out[size++] = {static_cast<std::uint16_t>(begin), is_proven};
  });
}

}  // namespace

GroupPostings::GroupPostings(const core::LeafGroup& group)
    : group_(&group),
      header_(group.summary.value<PostingsHeader>(0)),
      names_(sizeof header_ + 2 * (header_.grid_size + std::uint64_t{1}) * sizeof(float)),
      terms_(names_ + (header_.names + std::uint64_t{1}) * sizeof(NameRow)),
      singles_(terms_ + (header_.terms + std::uint64_t{1}) * sizeof(TermRow)),
      cells_(singles_ + header_.singles * sizeof(SingleRow)),
      lists_(cells_ + group.entries * sizeof(std::uint16_t)) {
  if (header_.grid_size > CellGrid::max_size || lists_ + header_.list_bytes != group.summary.size())
    core::throw_damaged(group.summary.path(), "its postings have an impossible header");
}

CellGrid GroupPostings::grid() const {
  return CellGrid(group_->summary.array<float>(sizeof header_, 2 * (header_.grid_size + 1)));
}

void GroupPostings::keep_near(const Box& box, Postings& postings) const {
  const CellGrid::Mask mask(grid(), box);
  const auto cells = group_->summary.array<std::uint16_t>(cells_, group_->entries);
  std::size_t kept = 0;
  for (const Posting posting : postings) {
    postings[kept] = posting;
    kept += mask.may_meet(cells[posting.position]) ? 1U : 0U;
  }
  postings.resize(kept);
}

GroupPostings::Rows GroupPostings::rows_of_name(std::uint32_t number) const {
  const auto& name = row<NameRow>(names_, number);
  const auto& next = row<NameRow>(names_, number + 1);
  return {
      {name.first_term, next.first_term}, {name.first_single, next.first_single}, name.features};
}

std::optional<GroupPostings::Rows> GroupPostings::find_name(std::string_view name) const {
  const std::uint32_t hash = hash_of_name(name);
  const auto hash_at = [this](std::uint32_t i) { return row<NameRow>(names_, i).hash; };
  for (std::uint32_t i =
           first_row_from(0, header_.names, [&](std::uint32_t at) { return hash_at(at) < hash; });
       i < header_.names && hash_at(i) == hash; ++i) {
    if (spells(Dictionary::on_demand(group_->dictionary)[row<NameRow>(names_, i).code].name(),
               name))
      return rows_of_name(i);
  }
  return std::nullopt;
}

template <class Row>
GroupPostings::RowRange GroupPostings::with_fingerprint(std::uint64_t table, RowRange rows,
                                                        std::uint16_t fingerprint) const {
  const auto fingerprint_at = [&](std::uint32_t i) { return row<Row>(table, i).fingerprint; };
  const std::uint32_t begin = first_row_from(
      rows.begin, rows.end, [&](std::uint32_t i) { return fingerprint_at(i) < fingerprint; });
  std::uint32_t end = begin;
  while (end < rows.end && fingerprint_at(end) == fingerprint) ++end;
  return {begin, end};
}

core::Decoder GroupPostings::list_of_term(std::uint32_t term) const {
  const std::uint32_t begin = row<TermRow>(terms_, term).list;
  const std::uint32_t end = row<TermRow>(terms_, term + 1).list;
  return {group_->summary.read(lists_ + begin, end - begin), group_->summary.path()};
}

std::uint16_t GroupPostings::position_of_single(std::uint32_t single) const {
  const std::uint16_t position = row<SingleRow>(singles_, single).position;
  if (position >= group_->entries)
    core::throw_damaged(group_->summary.path(), "its postings name a record that it lacks");
  return position;
}

template <class OnList, class OnSingles>
void GroupPostings::visit_test(const TagQuery& test, const OnList& on_list,
                               const OnSingles& on_singles) const {
  const std::optional<Rows> rows = find_name(test.key);
  if (!rows) return;
  const Dictionary dictionary = Dictionary::on_demand(group_->dictionary);
  const auto visit = [&](RowRange terms, RowRange singles) {
    for (std::uint32_t term = terms.begin; term < terms.end; ++term) {
      if (!test.holds || test.holds(dictionary[row<TermRow>(terms_, term).code].value()))
        on_list(list_of_term(term));
    }
    if (singles.begin < singles.end) on_singles(singles);
  };
  if (!test.fingerprints) return visit(rows->terms, rows->singles);
  for (const std::uint16_t fingerprint : *test.fingerprints) {
    visit(with_fingerprint<TermRow>(terms_, rows->terms, fingerprint),
          with_fingerprint<SingleRow>(singles_, rows->singles, fingerprint));
  }
}

std::uint64_t GroupPostings::estimate(const TagQuery& query) const {
  return estimate_indexed(query) + header_.unindexed;
}

std::uint64_t GroupPostings::estimate_indexed(const TagQuery& query) const {
  std::uint64_t count = query.kind == TagQuery::Kind::all ? UINT64_MAX : 0;
  for (const TagQuery& operand : query.operands) {
    const std::uint64_t own = estimate_indexed(operand);
    count = query.kind == TagQuery::Kind::all ? std::min(count, own) : count + own;
  }
  if (query.kind != TagQuery::Kind::test) return count;
  if (!query.fingerprints) return find_name(query.key).value_or(Rows()).features;
  visit_test(
      query, [&](core::Decoder list) { count += list.varint(); },
      [&](RowRange singles) { count += singles.end - singles.begin; });
  return count;
}

std::optional<std::uint64_t> GroupPostings::exact_count(const TagQuery& query) const {
  if (query.kind != TagQuery::Kind::test || header_.unindexed > 0) return std::nullopt;
  if (!query.holds) return estimate_indexed(query);
  std::uint64_t count = 0;
  bool has_singles = false;
  visit_test(
      query, [&](core::Decoder list) { count += list.varint(); },
      [&](RowRange /*singles*/) { has_singles = true; });
  return has_singles ? std::nullopt : std::optional(count);
}

Postings GroupPostings::unindexed() const {
  Postings found;
  if (header_.unindexed == 0) return found;
  const std::string_view list = group_->summary.read(lists_, row<TermRow>(terms_, 0).list);
  append_list(found, {list, group_->summary.path()}, group_->entries, false);
  return found;
}

Postings GroupPostings::select(const TagQuery& query) const {
  Postings found = select_indexed(query);
  if (header_.unindexed == 0) return found;
  std::ranges::copy(unindexed(), std::back_inserter(found));
  sort_and_unite(found);
  return found;
}

Postings GroupPostings::select_indexed(const TagQuery& query) const {
  if (query.kind == TagQuery::Kind::test) return select_test(query);
  if (query.kind == TagQuery::Kind::all) return select_all(query.operands);
  Postings found;
  for (const TagQuery& operand : query.operands) {
    std::ranges::copy(select_indexed(operand), std::back_inserter(found));
    if (found.size() > std::size_t{2} * core::max_group_entries) sort_and_unite(found);
  }
  sort_and_unite(found);
  return found;
}

Postings GroupPostings::select_test(const TagQuery& test) const {
  Postings found;
  visit_test(
      test, [&](core::Decoder list) { append_list(found, list, group_->entries, true); },
      [&](RowRange singles) {
        for (std::uint32_t single = singles.begin; single < singles.end; ++single)
          found.push_back({position_of_single(single), !test.holds});
      });
  sort_and_unite(found);
  return found;
}

/// Starts with the operand that has the fewest postings. An operand with far more postings than are
/// left is not read: testing those records is cheaper.
Postings GroupPostings::select_all(const std::vector<TagQuery>& operands) const {
  std::vector<std::pair<std::uint64_t, const TagQuery*>> order;
  order.reserve(operands.size());
  for (const TagQuery& operand : operands) order.emplace_back(estimate_indexed(operand), &operand);
  std::ranges::sort(order);
  Postings found = select_indexed(*order.front().second);
  for (const auto& [count, operand] : std::span(order).subspan(1)) {
    if (count > postings_per_record * found.size()) {
      for (Posting& posting : found) posting.is_proven = false;
      break;
    }
    intersect(found, select_indexed(*operand));
  }
  return found;
}

void GroupPostings::for_each_name(const VisitCount& visit) const {
  const Dictionary dictionary(group_->dictionary);
  for (std::uint32_t number = 0; number < header_.names; ++number) {
    const auto& name = row<NameRow>(names_, number);
    visit(dictionary[name.code].name(), name.features);
  }
}

void GroupPostings::for_each_term(std::string_view name, const VisitCount& visit) const {
  const Dictionary dictionary(group_->dictionary);
  const RowRange terms = find_name(name).value_or(Rows()).terms;
  for (std::uint32_t term = terms.begin; term < terms.end; ++term)
    visit(dictionary[row<TermRow>(terms_, term).code].value(), list_of_term(term).varint());
}

void GroupPostings::for_each_use(const std::function<void(const Use&)>& visit) const {
  const Dictionary dictionary(group_->dictionary);
  const auto require = [this](bool holds) {
    if (!holds) core::throw_damaged(group_->summary.path(), "its postings contradict each other");
  };
  for (std::uint32_t number = 0; number < header_.names; ++number) {
    const std::string_view name = dictionary[row<NameRow>(names_, number).code].name();
    const auto [terms, singles, features] = rows_of_name(number);
    std::string scratch;
    const std::optional<Rows> found = find_name(text_of(name, scratch).value_or(""));
    require(found && found->terms.begin == terms.begin && found->singles.begin == singles.begin);

    std::uint32_t uses = 0;
    for (std::uint32_t i = terms.begin; i < terms.end; ++i) {
      const auto& term = row<TermRow>(terms_, i);
      require(i == terms.begin || row<TermRow>(terms_, i - 1).fingerprint <= term.fingerprint);
      const std::string_view value = dictionary[term.code].value();
      Postings listed;
      append_list(listed, list_of_term(i), group_->entries, true);
      for (const Posting& posting : listed)
        visit({name, value, term.fingerprint, posting.position});
      uses += static_cast<std::uint32_t>(listed.size());
    }
    for (std::uint32_t i = singles.begin; i < singles.end; ++i, ++uses) {
      const std::uint16_t fingerprint = row<SingleRow>(singles_, i).fingerprint;
      require(i == singles.begin || row<SingleRow>(singles_, i - 1).fingerprint <= fingerprint);
      visit({name, {}, fingerprint, position_of_single(i)});
    }
    require(uses == features);
  }
}

}  // namespace varve::spatial
