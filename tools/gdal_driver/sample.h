#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "varve/snapshot.h"

namespace varve::gdal_driver {

/// Inspects a feature, and returns its size in bytes.
using SampleVisit = std::function<std::size_t(const Feature&)>;

/// If the store has at most `size` features, visits them all and returns true. Otherwise visits up
/// to about `size` features and returns false. The sample is spread over the id order, includes
/// every kind of id, and takes a time that hardly grows with the store. A large feature counts as
/// several.
bool visit_sample(const Reader& store, std::uint64_t size, const SampleVisit& visit);

}  // namespace varve::gdal_driver
