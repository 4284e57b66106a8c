#pragma once

#include <algorithm>

#include "rtree/entry/window.h"
#include "spatial/geometry/edge_tree.h"
#include "spatial/refiners/refiner.h"

namespace varve::spatial {

/// Tells whether geometries meet a window.
class WindowRefiner final : public Refiner {
 public:
  explicit WindowRefiner(const rtree::Window& window) : window_(window) {}

  bool matches(Candidate& candidate) override {
    feature_.reset(candidate.record.shape());
    return std::ranges::any_of(window_.parts(), [this](const Box& part) {
      return feature_.locate(part) != Location::outside;
    });
  }

 private:
  rtree::Window window_;
  EdgeTree feature_;  // Kept for its memory.
};

}  // namespace varve::spatial
