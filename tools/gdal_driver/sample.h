#pragma once

#include <cstdint>
#include <functional>

#include "varve/snapshot.h"

namespace varve::gdal_driver {

/// Visits every feature if there are at most `size`, and then returns true. Otherwise it visits
/// about so many at most, from all over the order of ids and at least one with each kind of id, in
/// a time that hardly grows with the store.
bool visit_sample(const Reader& store, std::uint64_t size,
                  const std::function<void(const Feature&)>& visit);

}  // namespace varve::gdal_driver
