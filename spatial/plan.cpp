#include "spatial/plan.h"

#include <algorithm>

#include "spatial/conditions.h"

namespace varve::spatial {
namespace {

std::size_t narrowest_index(const Schema& schema, const std::vector<Condition>& where) {
  const auto conditions = [&](std::size_t i) -> const std::vector<Condition>& {
    return schema.indexes[i].definition().where;
  };
  const auto is_implied = [&](const Condition& condition) { return implies(where, condition); };
  std::size_t best = 0;
  for (std::size_t i = 1; i < schema.indexes.size(); ++i) {
    if (conditions(i).size() > conditions(best).size() &&
        std::ranges::all_of(conditions(i), is_implied))
      best = i;
  }
  return best;
}

}  // namespace

Plan::Plan(const Schema& schema, const Query& query)
    : index(query.index.empty() ? narrowest_index(schema, query.where)
                                : schema.index_named(query.index)),
      where(query.where) {
  const std::vector<Condition>& of_index = schema.indexes[index].definition().where;
  std::erase_if(where, [&](const Condition& condition) { return implies(of_index, condition); });
  if (!query.window) where.insert(where.end(), of_index.begin(), of_index.end());
}

}  // namespace varve::spatial
