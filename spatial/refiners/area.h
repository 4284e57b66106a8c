#pragma once

#include <memory>

#include "rtree/entry/window.h"
#include "rtree/search/region.h"
#include "spatial/refiners/refiner.h"
#include "varve/query.h"

namespace varve::spatial {

/// A query's window or shape with its predicate, in the three forms that a search needs: from the
/// coarsest to the exact one, a window, a region and a refiner.
class Area {
 public:
  /// Differences of coordinates within it can be multiplied without overflow, so few signs need
  /// exact arithmetic.
  static constexpr Box safe_bounds{-1e150, -1e150, 1e150, 1e150};

  /// Throws `invalid_argument` if a shape with these bounds passes `safe_bounds`.
  static void check(const Box& bounds);

  /// `data` is a box around all that is to be searched. Throws `invalid_argument` if the window or
  /// the shape makes no sense.
  Area(const Query& query, bool is_geographic, const Box& data);

  /// Meets the box of every match.
  const rtree::Window& window() const { return window_; }

  /// Narrows a search further; null if the window alone is the query.
  rtree::Region* region() const { return region_; }

  /// Whether the predicate is `envelope`, so that a box which meets the window is a match.
  bool goes_by_boxes() const { return goes_by_boxes_; }

  /// Whether the geometries that lie anywhere within `box` match.
  rtree::Verdict of_contents(const Box& box) const;

  Refiner& refiner();

  /// The whole test of one record, whose geometry has these bounds.
  bool matches(const RecordView& record, const Box& bounds);

 private:
  bool goes_by_boxes_;
  rtree::Window window_;
  rtree::Region* region_ = nullptr;
  std::unique_ptr<Refiner> refiner_;  // For a plain window, made when it is first needed.
};

}  // namespace varve::spatial
