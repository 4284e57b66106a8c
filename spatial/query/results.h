#pragma once

#include <cstdint>
#include <memory>

#include "core/version/version.h"
#include "varve/feature.h"
#include "varve/query.h"

// The three forms in which a query is answered.

namespace varve::spatial {

std::uint64_t count_matches(const core::Version& version, const Query& query);

Range<Id> matching_ids(std::shared_ptr<const core::Version> version, const Query& query);

Range<Feature> matching_features(std::shared_ptr<const core::Version> version, const Query& query);

Explanation explain(std::shared_ptr<const core::Version> version, const Query& query,
                    Answer answer);

}  // namespace varve::spatial
