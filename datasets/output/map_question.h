#pragma once

#include <string>

#include "datasets/output/selection.h"

namespace varve::datasets::output {

/// The query or the join of an export as a phrase, for the head of a map: "Features with amenity =
/// cafe within 500 m of 7.42, 43.73".
std::string question_of(const Contents& contents);

}  // namespace varve::datasets::output
