#include "spatial/query/plan.h"

#include <algorithm>

#include "spatial/feature/access.h"
#include "spatial/filter/conditions.h"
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

Plan::Plan(const Schema& schema, const Query& query)
    : schema_(schema),
      index_(query.index.empty() ? narrowest_index(schema, query.where)
                                 : schema.index_named(query.index)),
      where_(query.where),
      ids_(query.ids) {
  check_query(query);
  if (is_spatial(query)) index().require_usable();
  const std::vector<Condition>& of_index = index().definition().where;
  std::erase_if(where_, [&](const Condition& condition) { return implies(of_index, condition); });
  if (!is_spatial(query)) where_.insert(where_.end(), of_index.begin(), of_index.end());
}

bool Plan::admits(const core::Key& id, const RecordView& record) const {
  return id >= first_id() && !is_past(id) && satisfies(record.properties(), where_);
}

core::Key Plan::first_id() const { return ids_ && ids_->from ? key_of(*ids_->from) : core::Key(); }

bool Plan::is_past(const core::Key& id) const {
  return ids_ && ids_->before && id >= key_of(*ids_->before);
}

}  // namespace varve::spatial
