#include "spatial/query/plan.h"

#include <algorithm>

#include "spatial/feature/access.h"
#include "spatial/filter/conditions.h"
#include "spatial/query/costs.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

std::size_t narrowest_index(const Schema& schema, const std::vector<Condition>& where) {
  const auto conditions = [&](std::size_t i) -> const std::vector<Condition>& {
    return schema.indexes[i].definition().where;
  };
  const auto is_implied = [&](const Condition& condition) { return implies(where, condition); };
  std::size_t best = 0;
  for (std::size_t i = 1; i < schema.indexes.size(); ++i) {
    if (!schema.indexes[i].is_usable() || !std::ranges::all_of(conditions(i), is_implied)) continue;
    if (!schema.indexes[best].is_usable() || conditions(i).size() > conditions(best).size())
      best = i;
  }
  return best;
}

TagQuery tags_of(const std::vector<Condition>& where) {
  if (where.size() == 1) return tag_query_of(where.front());
  TagQuery all{TagQuery::Kind::all};
  for (const Condition& condition : where) all.operands.push_back(tag_query_of(condition));
  return all;
}

void check_query(const Query& query) {
  const bool has_shape = query.window || query.geometry;
  if ((query.window && query.geometry) || (has_shape && query.near))
    throw_invalid_argument("a query takes only one of a window, a geometry and a point to be near");
  if (query.predicate != Predicate::intersects && !has_shape)
    throw_invalid_argument("a predicate needs a window or a geometry");
  if ((query.radius || query.nearest) && !query.near)
    throw_invalid_argument("a radius or a number of nearest features needs a point to be near");
  if (query.geometry && query.geometry->type() == GeometryType::none)
    throw_invalid_argument("the geometry of a query cannot be null");
}

}  // namespace

Plan::Plan(const core::Version& version, const Query& query)
    : schema_(Schema::of(version.layout())),
      index_(query.index.empty() ? narrowest_index(schema_, query.where)
                                 : schema_.index_named(query.index)),
      ids_(query.ids),
      access_(is_spatial(query) ? Access::spatial_index : Access::scan) {
  check_query(query);
  if (is_spatial(query)) index().require_usable();
  const std::vector<Condition>& of_index = index().definition().where;
  std::ranges::copy_if(query.where, std::back_inserter(where_),
                       [&](const Condition& condition) { return !implies(of_index, condition); });
  if (is_spatial(query) && (where_.empty() || !query.index.empty())) return;

  // Only the index itself guarantees its conditions.
  const std::size_t not_guaranteed = where_.size();
  where_.insert(where_.end(), of_index.begin(), of_index.end());
  if (!where_.empty() && has_postings(version.layout())) {
    tags_ = tags_of(where_);
    if (!is_spatial(query) || are_postings_cheaper(version, *this, query))
      access_ = Access::postings;
  }
  if (access_ == Access::spatial_index) where_.resize(not_guaranteed);
}

bool Plan::admits(const Candidate& candidate) const {
  return (!ids_ || (candidate.id >= first_id() && !is_past(candidate.id))) &&
         (candidate.meets_conditions || has_tags(candidate.record));
}

core::Key Plan::first_id() const { return ids_ && ids_->from ? key_of(*ids_->from) : core::Key(); }

bool Plan::is_past(const core::Key& id) const {
  return ids_ && ids_->before && id >= key_of(*ids_->before);
}

}  // namespace varve::spatial
