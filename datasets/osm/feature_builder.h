#pragma once

#include <osmium/memory/buffer.hpp>
#include <osmium/osm/object.hpp>

#include "datasets/feature_source.h"

namespace varve::datasets {

/// Of the object's feature.
Id id_of(const osmium::OSMObject& object);

/// Makes one feature of each OSM object, or counts the reason why it cannot.
///
/// The ways must have been given those of their locations that are known. A way without tags makes
/// no feature: it is a member of the next relation, and those stand in the relation's order.
Parcel build_features(const osmium::memory::Buffer& objects, const ReadOptions& options);

}  // namespace varve::datasets
