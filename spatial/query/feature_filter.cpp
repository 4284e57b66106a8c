#include "spatial/query/feature_filter.h"

#include <algorithm>

#include "spatial/cql/evaluation.h"
#include "spatial/cql/pushdown.h"
#include "spatial/filter/conditions.h"
#include "spatial/geometry/geometry_codec.h"

namespace varve::spatial {
namespace {

std::optional<GeometryKind> kind_of_geometry(std::string_view geometry) {
  switch (encoded_type(geometry)) {
    case GeometryType::point:
    case GeometryType::multi_point:
      return GeometryKind::point;
    case GeometryType::line_string:
    case GeometryType::multi_line_string:
      return GeometryKind::line;
    case GeometryType::polygon:
    case GeometryType::multi_polygon:
      return GeometryKind::polygon;
    default:
      return std::nullopt;
  }
}

}  // namespace

FeatureFilter::FeatureFilter(const Query& query, bool is_geographic)
    : FeatureFilter(query,
                    query.filter.empty() ? std::nullopt
                                         : std::optional(cql::parse(query.filter, is_geographic)),
                    is_geographic) {}

FeatureFilter::FeatureFilter(const Query& query, std::optional<cql::Expression> expression,
                             bool is_geographic)
    : where(query.where),
      types_(query.types),
      expression_(expression ? std::make_unique<cql::Expression>(std::move(*expression)) : nullptr),
      is_geographic_(is_geographic) {}

bool FeatureFilter::admits(const RecordView& record, bool passes_tags) const {
  if (!types_.empty() && std::ranges::count(types_, kind_of_geometry(record.geometry())) == 0)
    return false;
  if (!passes_tags && !satisfies(record.properties(), where)) return false;
  return !expression_ || (passes_tags && has_exact_tags_) ||
         cql::truth_for(*expression_, record, is_geographic_) == cql::Truth::yes;
}

std::optional<TagQuery> FeatureFilter::tags() {
  TagQuery all{TagQuery::Kind::all};
  for (const Condition& condition : where) all.operands.push_back(tag_query_of(condition));
  if (auto part = expression_ ? cql::tag_part_of(*expression_) : std::nullopt) {
    all.operands.push_back(std::move(part->query));
    has_exact_tags_ = part->is_exact;
  }
  if (all.operands.empty()) return std::nullopt;
  return all.operands.size() == 1 ? std::move(all.operands.front()) : std::move(all);
}

}  // namespace varve::spatial
