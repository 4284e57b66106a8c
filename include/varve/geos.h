#pragma once

#include <geos_c.h>

#include <cstddef>
#include <memory>
#include <string>

#include "varve/geometry.h"

// Converts to and from the geometries of GEOS's reentrant C API. Include it, and link GEOS, only if
// you use GEOS; varve itself does not need it.

namespace varve {

struct GeosDeleter {
  GEOSContextHandle_t context = nullptr;

  void operator()(GEOSGeometry* geometry) const { GEOSGeom_destroy_r(context, geometry); }
};

/// An owning pointer to a GEOS geometry. The pointer must not outlive its GEOS context.
using GeosGeometry = std::unique_ptr<GEOSGeometry, GeosDeleter>;

/// Converts a geometry to GEOS; returns null for no geometry. Throws `invalid_argument` if GEOS
/// refuses the geometry.
inline GeosGeometry to_geos(GEOSContextHandle_t context, const Geometry& geometry) {
  const std::string wkb = geometry.to_wkb();
  if (wkb.empty()) return {nullptr, {context}};
  GeosGeometry made(GEOSGeomFromWKB_buf_r(
                        context, reinterpret_cast<const unsigned char*>(wkb.data()), wkb.size()),
                    {context});
  if (!made) throw Error(ErrorCode::invalid_argument, "GEOS cannot read the geometry");
  return made;
}

/// Copies a GEOS geometry; null gives no geometry. Throws as `Geometry::from_wkb` does.
inline Geometry from_geos(GEOSContextHandle_t context, const GEOSGeometry* geometry) {
  if (geometry == nullptr) return {};
  GEOSWKBWriter* const writer = GEOSWKBWriter_create_r(context);
  GEOSWKBWriter_setOutputDimension_r(context, writer, 3);
  std::size_t size = 0;
  const auto release = [context](unsigned char* bytes) { GEOSFree_r(context, bytes); };
  const std::unique_ptr<unsigned char, decltype(release)> wkb(
      GEOSWKBWriter_write_r(context, writer, geometry, &size), release);
  GEOSWKBWriter_destroy_r(context, writer);
  if (!wkb) throw Error(ErrorCode::invalid_argument, "GEOS cannot write the geometry");
  return Geometry::from_wkb({reinterpret_cast<const char*>(wkb.get()), size});
}

}  // namespace varve
