#pragma once

#include "core/version/version.h"
#include "spatial/query/plan.h"
#include "varve/query.h"

namespace varve::spatial {

/// Whether a query with a place is expected to be faster from the postings than from the plan's
/// spatial index. The plan must have `tags`. Throws `invalid_argument` if the window makes no
/// sense.
///
/// The index yields every feature in the place, each of which must be looked up and tested. The
/// postings yield every feature with the tags, whose cells then rule out most of those elsewhere.
bool are_postings_cheaper(const core::Version& version, const Plan& plan, const Query& query);

}  // namespace varve::spatial
