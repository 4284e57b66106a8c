#include <geos_c.h>

#include <stdexcept>
#include <unordered_map>

#include "tools/peers/extract_contender.h"

namespace varve::peers {
namespace {

/// varve's index lists the candidates, and a prepared GEOS geometry in memory tests each.
class GeosExtract final : public ExtractContender {
 public:
  explicit GeosExtract(const Reader& source) : source_(source) {}
  GeosExtract(const GeosExtract&) = delete;
  GeosExtract& operator=(const GeosExtract&) = delete;

  ~GeosExtract() override {
    for (const auto& [id, shape] : shapes_) {
      GEOSPreparedGeom_destroy_r(context_, shape.prepared);
      GEOSGeom_destroy_r(context_, shape.geometry);
    }
    GEOSWKTReader_destroy_r(context_, reader_);
    GEOS_finish_r(context_);
  }

  void prepare_candidates(const Box& window) {
    for (const Feature& feature : source_.query(candidates_of(window))) {
      if (shapes_.contains(feature.id())) continue;
      GEOSGeometry* const geometry =
          GEOSWKTReader_read_r(context_, reader_, feature.geometry().to_wkt().c_str());
      if (geometry == nullptr)
        throw std::runtime_error("GEOS cannot read the geometry of " + feature.id().to_string());
      shapes_[feature.id()] = {geometry, GEOSPrepare_r(context_, geometry)};
    }
  }

  void find(const Box& window, Wanted /*wanted*/, std::vector<Id>& found) override {
    GEOSGeometry* const rectangle =
        GEOSGeom_createRectangle_r(context_, window.west, window.south, window.east, window.north);
    for (const Id& id : source_.ids(candidates_of(window))) {
      if (GEOSPreparedIntersects_r(context_, shapes_.at(id).prepared, rectangle) == 1)
        found.push_back(id);
    }
    GEOSGeom_destroy_r(context_, rectangle);
  }

 private:
  struct Shape {
    GEOSGeometry* geometry;
    const GEOSPreparedGeometry* prepared;
  };

  static Query candidates_of(const Box& window) {
    return {.window = window, .predicate = Predicate::envelope};
  }

  const Reader& source_;
  GEOSContextHandle_t context_ = GEOS_init_r();
  GEOSWKTReader* reader_ = GEOSWKTReader_create_r(context_);
  std::unordered_map<Id, Shape> shapes_;
};

}  // namespace

std::unique_ptr<ExtractContender> make_geos_extract(const Reader& source,
                                                    std::span<const Box> windows) {
  auto geos = std::make_unique<GeosExtract>(source);
  for (const Box& window : windows) geos->prepare_candidates(window);
  return geos;
}

}  // namespace varve::peers
