#include "spatial/refiners/area.h"

#include <fmt/core.h>

#include <algorithm>

#include "spatial/feature/access.h"
#include "spatial/refiners/rearranged.h"
#include "spatial/refiners/shape_refiner.h"
#include "spatial/refiners/window.h"
#include "spatial/refiners/window_refiner.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

std::unique_ptr<ShapeRefiner> shape_refiner_of(const Query& query, bool is_geographic) {
  using Space = ShapeRefiner::Space;
  const Space space = is_geographic ? Space::globe : Space::plane;
  if (query.geometry) {
    Area::check(query.geometry->bounds().value_or(Box()));
    return std::make_unique<ShapeRefiner>(std::string(encoded(*query.geometry)), query.predicate,
                                          space);
  }
  const Box box = query.window.value_or(Box());
  const rtree::Window halves = window_of(box, is_geographic, rtree::no_box);
  if (box.west <= box.east)
    return std::make_unique<ShapeRefiner>(geometry_of_boxes({&box, 1}), query.predicate, space);
  return std::make_unique<ShapeRefiner>(geometry_of_boxes(halves.parts()), query.predicate,
                                        Space::joined_globe);
}

/// Tells whether the bounding boxes of geometries meet a window.
class EnvelopeRefiner final : public Refiner {
 public:
  explicit EnvelopeRefiner(const rtree::Window& window) : window_(window) {}

  bool matches(Candidate& candidate) override {
    const Box bounds = candidate.record.bounds().value_or(rtree::no_box);
    return std::ranges::any_of(window_.parts(),
                               [&](const Box& part) { return rtree::meet(part, bounds); });
  }

 private:
  rtree::Window window_;
};

}  // namespace

Area::Area(const Query& query, bool is_geographic, const Box& data)
    : goes_by_boxes_(query.predicate == Predicate::envelope) {
  if (goes_by_boxes_ || (query.window && query.predicate == Predicate::intersects)) {
    const std::optional<Box> box = query.geometry ? query.geometry->bounds() : query.window;
    if (box) window_ = window_of(*box, is_geographic, data);
    return;
  }
  std::unique_ptr<ShapeRefiner> shape = shape_refiner_of(query, is_geographic);
  region_ = shape.get();
  window_ = shape->window(data);
  refiner_ = std::move(shape);
}

void Area::check(const Box& bounds) {
  if (!rtree::covers(safe_bounds, bounds))
    throw_invalid_argument(
        fmt::format("the geometry has a coordinate beyond {}", safe_bounds.east));
}

rtree::Verdict Area::of_contents(const Box& box) const {
  for (const Box& part : window_.parts()) {
    if (!rtree::meet(part, box)) continue;
    if (region_ != nullptr) return region_->of_subtree(box);
    return rtree::covers(part, box) ? rtree::Verdict::yes : rtree::Verdict::maybe;
  }
  return rtree::Verdict::no;
}

bool Area::matches(const RecordView& record, const Box& bounds) {
  const rtree::Verdict verdict = of_contents(bounds);
  if (verdict != rtree::Verdict::maybe) return verdict == rtree::Verdict::yes;
  Candidate candidate{.id = {}, .record = record};
  return refiner().matches(candidate);
}

Refiner& Area::refiner() {
  if (!refiner_ && goes_by_boxes_) refiner_ = std::make_unique<EnvelopeRefiner>(window_);
  if (!refiner_) refiner_ = std::make_unique<WindowRefiner>(window_);
  return *refiner_;
}

}  // namespace varve::spatial
