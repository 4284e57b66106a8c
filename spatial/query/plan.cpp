#include "spatial/query/plan.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "spatial/cql/pushdown.h"
#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/filter/conditions.h"
#include "spatial/query/costs.h"
#include "spatial/query/results.h"
#include "spatial/refiners/distance_refiner.h"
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

Geometry stored_geometry(const core::Version& version, const Id& id) {
  const std::optional<RecordView> record = find_record(version, key_of(id));
  if (!record)
    throw Error(ErrorCode::not_found,
                fmt::format("there is no feature {} to take the geometry of", quoted(id)));
  if (record->geometry().empty())
    throw_invalid_argument(fmt::format("the feature {} has no geometry", quoted(id)));
  return geometry_of(*record);
}

void check_query(const Query& query) {
  const bool has_shape = query.window || query.geometry || query.geometry_of;
  if (query.geometry_of && (query.window || query.geometry))
    throw_invalid_argument("a query takes a stored feature's geometry only in place of its own");
  if (query.window && query.geometry)
    throw_invalid_argument("a query takes only one of a window and a geometry");
  if (query.predicate != Predicate::intersects && !has_shape)
    throw_invalid_argument("a predicate needs a window or a geometry");
  if (is_by_distance(query) && !query.near && !has_shape) {
    throw_invalid_argument(
        "a radius or a number of nearest features needs a point to be near, or a shape");
  }
  if (is_by_distance(query) && !query.near && query.predicate != Predicate::intersects)
    throw_invalid_argument("a predicate cannot be combined with distances from the same shape");
  if (query.geometry && query.geometry->type() == GeometryType::none)
    throw_invalid_argument("the geometry of a query cannot be null");
}

}  // namespace

Plan::Plan(const core::Version& version, const Query& query)
    : schema_(Schema::of(version.layout())), query_(&query), ids_(query.ids) {
  check_query(query);
  if (query.geometry_of || !query.filter.empty()) {
    rewrite(version);
  } else if (!query.where.empty() || !query.types.empty()) {
    filter_ = FeatureFilter(query, is_geographic());
  }
  index_ = query.index.empty() ? narrowest_index(schema_, query_->where)
                               : schema_.index_named(query.index);
  choose_access(version);
}

void Plan::rewrite(const core::Version& version) {
  rewritten_ = std::make_unique<Query>(*query_);
  query_ = rewritten_.get();
  Query& query = *rewritten_;
  if (const std::optional<Id> id = std::exchange(query.geometry_of, std::nullopt))
    query.geometry = stored_geometry(version, *id);
  std::optional<cql::Expression> rest;
  if (!query.filter.empty())
    rest = cql::move_into_query(cql::parse(query.filter, is_geographic()), query);
  filter_ = FeatureFilter(query, std::move(rest), is_geographic());
}

void Plan::choose_access(const core::Version& version) {
  const bool has_place = is_spatial(*query_);
  if (has_place) {
    index().require_usable();
    access_ = Access::spatial_index;
  }
  std::vector<Condition>& where = filter_.where;
  const std::vector<Condition>& of_index = index().definition().where;
  std::erase_if(where, [&](const Condition& condition) { return implies(of_index, condition); });
  if (has_place && (filter_.admits_all() || !query_->index.empty())) return;

  // Only the index itself guarantees its conditions.
  const std::size_t not_guaranteed = where.size();
  where.insert(where.end(), of_index.begin(), of_index.end());
  if (std::optional<TagQuery> tags =
          has_postings(version.layout()) ? filter_.tags() : std::nullopt) {
    tags_ = std::move(*tags);
    if (!has_place || are_postings_cheaper(version, *this, *query_)) access_ = Access::postings;
  }
  if (access_ == Access::spatial_index) where.resize(not_guaranteed);
}

bool Plan::admits(const Candidate& candidate) const {
  return (!ids_ || (candidate.id >= first_id() && !is_past(candidate.id))) &&
         filter_.admits(candidate.record, candidate.meets_conditions);
}

core::Key Plan::first_id() const { return ids_ && ids_->from ? key_of(*ids_->from) : core::Key(); }

bool Plan::is_past(const core::Key& id) const {
  return ids_ && ids_->before && id >= key_of(*ids_->before);
}

}  // namespace varve::spatial
