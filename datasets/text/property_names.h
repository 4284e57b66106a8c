#pragma once

#include <string>
#include <vector>

namespace varve::datasets {

/// Makes column names unique, for use as JSON keys. A repeated `name` becomes `name_2`, and an
/// empty name in column N becomes `field_N`, unless another column already has that name.
std::vector<std::string> distinct_names(std::vector<std::string> names);

}  // namespace varve::datasets
