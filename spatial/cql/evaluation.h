#pragma once

#include <string_view>

#include "spatial/cql/expression.h"
#include "spatial/feature/record.h"

namespace varve::spatial::cql {

/// Whether a feature meets a condition. Only `yes` selects it.
Truth truth_for(const Expression& condition, const RecordView& record, bool is_geographic);

/// The same for a condition that reads one key and no geometry, given that key's value token. An
/// empty token is null.
Truth truth_for_value(const Expression& condition, std::string_view token);

/// Works out a value that reads no key.
Value value_of_constant(const Expression& value, Texts& texts);

}  // namespace varve::spatial::cql
