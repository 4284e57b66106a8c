#pragma once

#include <optional>
#include <string>
#include <vector>

#include "spatial/cql/expression.h"
#include "spatial/filter/tag_query.h"
#include "varve/query.h"

namespace varve::spatial::cql {

/// Moves into `query` the parts of a filter that it can say by itself: conditions of `where`, and a
/// window or a shape unless it has a place. Returns the rest; nothing if nothing is left.
std::optional<Expression> move_into_query(Expression filter, Query& query);

struct TagPart {
  TagQuery query;  ///< Every feature that meets the condition passes it.
  bool is_exact;   ///< And no other does.
};

/// What the postings can tell of a condition, which must outlive the result. Nothing if features
/// with none of its keys may meet it.
std::optional<TagPart> tag_part_of(const Expression& condition);

struct ComparedKey {
  std::string key;
  std::string with;    ///< The key before the comparison's sign; empty if something else is there.
  std::size_t offset;  ///< Where `key` starts in the filter's text.
};

/// The keys that stand where a text whose quotes were forgotten would, as `cafe` does in `amenity =
/// cafe`.
std::vector<ComparedKey> keys_in_place_of_texts(const Expression& filter);

}  // namespace varve::spatial::cql
