#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "spatial/geometry/distance_metric.h"
#include "spatial/query/candidates.h"
#include "spatial/query/fetcher.h"

namespace varve::spatial {

class EdgeIndex;
class Geos;

/// A query for what is near a point. The index ranks boxes; a feature is measured when its box
/// comes up, and is given once no box that is left could hold a nearer one. For one thread at a
/// time.
class NearQuery {
 public:
  /// Throws if the query makes no sense. The version must outlive it.
  NearQuery(const core::Version& version, const Query& query, Answer answer);
  ~NearQuery();

  /// The next match: by distance, and then by id.
  std::optional<Hit> next();

  Explanation explanation() const;

 private:
  bool has_nearest() const;
  void measure_more();
  void keep(const Hit& hit);
  double distance_to(std::string_view geometry);
  bool is_on(const EdgeIndex& shape) const;

  Plan plan_;
  Fetcher fetcher_;
  bool fetches_all_;
  Point origin_;
  double radius_;
  std::uint64_t wanted_;
  std::unique_ptr<DistanceMetric> metric_;
  std::unique_ptr<rtree::NearSearch> search_;

  std::vector<Hit> measured_;  // A heap, with the nearest on top.
  std::unique_ptr<Geos> geos_;
  Outline outline_;
  std::uint64_t taken_ = 0;
  std::uint64_t refined_ = 0;
};

}  // namespace varve::spatial
