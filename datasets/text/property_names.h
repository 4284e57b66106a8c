#pragma once

#include <string>
#include <vector>

namespace varve::datasets {

/// Makes the names of a table's columns fit to be the keys of one JSON object. A repeated `name`
/// becomes `name_2`, and an empty one `field_N` for its position, unless another column has that.
std::vector<std::string> distinct_names(std::vector<std::string> names);

}  // namespace varve::datasets
