#pragma once

#include <osmium/memory/buffer.hpp>

#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Builds one feature from each OSM object, or counts the reason for skipping the object.
///
/// Ways must already carry all their known node locations. An untagged way yields no feature: it is
/// a member of the next relation in the buffer, and members appear in the relation's order. An
/// object that is not visible erases the feature that any other version of it made.
FeatureBatch build_features(const osmium::memory::Buffer& objects, const ReadOptions& options);

}  // namespace varve::datasets
