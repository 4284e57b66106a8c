#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "varve/snapshot.h"

namespace varve::gdal_driver {

/// Looks at a feature, and tells how many bytes it has.
using SampleVisit = std::function<std::size_t(const Feature&)>;

/// Visits every feature if there are at most `size`, and then returns true. Otherwise it visits
/// about so many at most, from all over the order of ids and at least one with each kind of id, in
/// a time that hardly grows with the store. A large feature counts as several.
bool visit_sample(const Reader& store, std::uint64_t size, const SampleVisit& visit);

}  // namespace varve::gdal_driver
