#pragma once

#include <memory>

#include "core/version/version.h"
#include "varve/join.h"

// The forms in which the results of a join are given. join.h finds them. Each function throws
// `invalid_argument` if the options make no sense.

namespace varve::spatial {

Range<JoinPair> joined_pairs(std::shared_ptr<const core::Version> version, JoinInput input,
                             const JoinOptions& options);

Range<JoinCount> joined_counts(std::shared_ptr<const core::Version> version, JoinInput input,
                               const JoinOptions& options);

}  // namespace varve::spatial
