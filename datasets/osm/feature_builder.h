#pragma once

#include <osmium/memory/buffer.hpp>

#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Makes one feature of each OSM object, or counts the reason why it cannot.
///
/// The ways must have been given those of their locations that are known. A way without tags makes
/// no feature: it is a member of the next relation, and those stand in the relation's order.
/// An object that is not visible takes away the feature of any other version.
FeatureBatch build_features(const osmium::memory::Buffer& objects, const ReadOptions& options);

}  // namespace varve::datasets
