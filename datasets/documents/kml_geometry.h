#pragma once

#include "datasets/documents/xml_tree.h"

namespace varve::datasets {

/// Sets the feature's outline from the geometries among the children of a placemark or an overlay.
/// Throws an error without a place if they are malformed.
void read_kml_geometry(const XmlElement& placemark, DocumentFeature& feature);

}  // namespace varve::datasets
