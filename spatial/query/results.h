#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "core/version/version.h"
#include "spatial/feature/record.h"
#include "varve/feature.h"
#include "varve/query.h"

// The forms in which the matches of a query are given. matches.h finds them. Each function throws
// `invalid_argument` if the query makes no sense.

namespace varve::spatial {

std::uint64_t count_matches(const core::Version& version, const Query& query);

Range<Id> matching_ids(std::shared_ptr<const core::Version> version, const Query& query);

Range<Feature> matching_features(std::shared_ptr<const core::Version> version, const Query& query);

/// Runs the query as for this answer, and returns the work that it took.
Explanation explain(const core::Version& version, const Query& query, Answer answer);

/// See `Reader::hints`.
std::vector<std::string> hints_about(const core::Version& version, const Query& query);

/// The record of one feature; nothing if the store has no feature with this id.
std::optional<RecordView> find_record(const core::Version& version, const core::Key& id);

/// Visits every feature of the store, in the order of ids.
void for_each_record(const core::Version& version,
                     const std::function<void(const core::Key&, const RecordView&)>& visit);

}  // namespace varve::spatial
