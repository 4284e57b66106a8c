#include "datasets/geometry/clipping.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "spatial/geometry/degrees.h"

namespace varve::datasets {
namespace {

/// Keeps the side of a meridian on which x = 0 lies. The stretches of the rings on that side, the
/// *chains*, end on the meridian. In order from the south, each two ends bound a stretch of it that
/// is inside the area, and so are joined.
class MeridianClipper {
 public:
  explicit MeridianClipper(double meridian) : meridian_(meridian) {}

  Rings clip(Rings rings) {
    for (Path& ring : rings) {
      const auto outside = std::ranges::find_if(ring, [&](const Point& at) { return !keeps(at); });
      if (outside == ring.end()) {
        kept_.push_back(std::move(ring));
      } else {
        cut_into_chains(ring, static_cast<std::size_t>(outside - ring.begin()));
      }
    }
    join_chains();
    return std::move(kept_);
  }

 private:
  /// Chain n has the ends 2n and 2n + 1. The slope orders those that meet the meridian together.
  struct End {
    double y;
    double slope;
    std::size_t number;
  };

  bool keeps(const Point& point) const {
    return meridian_ > 0 ? point.x < meridian_ : point.x > meridian_;
  }

  void cut_into_chains(const Path& ring, std::size_t outside) {
    const std::size_t edges = ring.size() - 1;
    for (std::size_t i = outside; i < outside + edges; ++i) {
      const Point& from = ring[i % edges];
      const Point& to = ring[(i + 1) % edges];
      if (keeps(from) && !keeps(to)) add_end(from, to);
      if (!keeps(to)) continue;
      if (!keeps(from)) {
        chains_.emplace_back();
        add_end(to, from);
      }
      chains_.back().push_back(to);
    }
  }

  void add_end(const Point& inside, const Point& outside) {
    const Point end = point_at_x(inside, outside, meridian_);
    chains_.back().push_back(end);
    ends_.push_back({end.y, (inside.y - outside.y) / std::abs(inside.x - outside.x), ends_.size()});
  }

  void join_chains() {
    std::ranges::sort(ends_, {}, [](const End& end) { return std::tie(end.y, end.slope); });
    std::vector<std::size_t> partners(ends_.size());
    for (std::size_t i = 0; i < ends_.size(); ++i) partners[ends_[i].number] = ends_[i ^ 1].number;
    for (std::size_t first = 0; first < partners.size(); first += 2) {
      Path ring;
      for (std::size_t end = first; !chains_[end / 2].empty(); end = partners[end ^ 1]) {
        Path chain = std::exchange(chains_[end / 2], {});
        if (end % 2 == 1) std::ranges::reverse(chain);
        ring.insert(ring.end(), chain.begin(), chain.end());
      }
      ring.erase(std::ranges::unique(ring).begin(), ring.end());
      close_ring(ring);
      if (signed_area(ring) != 0) kept_.push_back(std::move(ring));
    }
  }

  double meridian_;
  std::vector<Path> chains_;
  std::vector<End> ends_;
  Rings kept_;
};

}  // namespace

Point point_at_x(const Point& a, const Point& b, double x) {
  // Both sides of a cut must round alike.
  if (a.x > b.x) return point_at_x(b, a, x);
  const double share = a.x == b.x ? 0 : (x - a.x) / (b.x - a.x);
  return {x, std::lerp(a.y, b.y, share),
          a.z && b.z ? std::optional(std::lerp(*a.z, *b.z, share)) : std::nullopt};
}

Rings clipped_to_globe(Rings rings) {
  for (const double meridian : {spatial::half_turn, -spatial::half_turn})
    rings = MeridianClipper(meridian).clip(std::move(rings));
  return rings;
}

}  // namespace varve::datasets
