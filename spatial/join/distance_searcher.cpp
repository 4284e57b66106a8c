#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/base/frontier.h"
#include "spatial/distance/geodesic.h"
#include "spatial/feature/access.h"
#include "spatial/geometry/degrees.h"
#include "spatial/join/searcher.h"
#include "spatial/query/matches.h"
#include "spatial/refiners/origin.h"

namespace varve::spatial {
namespace {

/// A query for one input costs about as much as taking this many stored features for a group.
constexpr std::size_t neighbours_per_input = 12;

/// With more features than this, the queries of smaller groups cost little beside them.
constexpr std::size_t max_group_neighbours = 2048;

/// More than the rounding of a distance in the plane, as a share of the coordinates.
constexpr double plane_error = 1e-12;

/// Asks for the features near the middle of a group, as far out as a match of any input can lie,
/// and narrows those down on the way through the tree of the inputs.
class DistanceSearcher final : public Searcher {
 public:
  DistanceSearcher(const core::Version& version, const Query& query, bool is_geographic)
      : Searcher(version, query, is_geographic),
        radius_(query.radius.value_or(rtree::infinity)),
        wanted_(query.nearest.value_or(UINT64_MAX)),
        around_(query),
        origin_(is_geographic) {
    around_.nearest.reset();
  }

 private:
  struct Neighbour {
    double distance;
    core::Key id;

    friend bool operator<(const Neighbour& a, const Neighbour& b) {
      return std::tie(a.distance, a.id) < std::tie(b.distance, b.id);
    }
  };

  bool search_together(const BoxTree& inputs, BoxTree::Node group) override {
    const Box& box = inputs.box_of(group);
    // A query from a shape costs many times one from its centre, so even one shape is a group.
    if (group.level == 0 && rtree::is_point(box)) return false;
    if (is_geographic() && !rtree::covers({-turn, -90, turn, 90}, box)) return false;
    if (!gather(box, inputs.items_of(group).size())) return false;
    lists_.resize(std::max<std::size_t>(lists_.size(), group.level + 1));
    lists_[group.level].resize(nearby_.size());
    std::iota(lists_[group.level].begin(), lists_[group.level].end(), 0);
    if (wanted_ > 0) search_below(inputs, group);
    return true;
  }

  /// No point of the box is farther than this from its centre, however distances are rounded.
  double spread_of(const Box& box) const {
    const double error = is_geographic()
                             ? 2 * geodesic_error
                             : plane_error * std::max({-box.west, -box.south, box.east, box.north});
    return origin_.surface().radius_of(box) + error;
  }

  /// Every point of an input is within `spread` of the box's centre. So its k-th nearest feature is
  /// at most that much farther from it than the centre's is from the centre. Returns false if there
  /// are too many features for so many inputs.
  bool gather(const Box& box, std::size_t inputs) {
    const double spread = spread_of(box);
    const std::size_t most = std::min(neighbours_per_input * (inputs + 2), max_group_neighbours);
    around_.near = centre_of(box);
    around_.radius = (radius_ + spread) * (1 + plane_error);
    around_.limit = most + 1;
    nearby_.clear();
    bounds_.clear();
    metrics_.clear();
    double reach = rtree::infinity;
    Matches matches(version(), around_, Answer::features);
    for (auto found = matches.next().listed; !found.empty(); found = matches.next().listed) {
      const Candidate& feature = found.front();
      const double distance = feature.distance.value_or(0);
      if (distance > reach) break;
      nearby_.push_back({feature.id, feature.record});
      const Box& bounds = bounds_.emplace_back(feature.record.bounds().value_or(rtree::no_box));
      metrics_.push_back(rtree::is_point(bounds) ? origin_.surface().metric_from(centre_of(bounds))
                                                 : nullptr);
      if (nearby_.size() == wanted_) reach = (distance + 2 * spread) * (1 + plane_error);
    }
    return nearby_.size() <= most;
  }

  /// The list of the node's level has all features that can match one of its inputs.
  void search_below(const BoxTree& inputs, BoxTree::Node node) {
    const std::vector<std::uint32_t>& features = lists_[node.level];
    if (features.empty()) return;
    if (node.level == 0) return search_input(inputs, node, features);
    if (node.level == 1) prefetch(inputs.items_of(node));
    inputs.for_each_child(node, [&](BoxTree::Node child) {
      if (child.level == 0) return search_input(inputs, child, features);
      narrow(features, inputs.box_of(child), lists_[child.level]);
      search_below(inputs, child);
    });
  }

  double at_least(std::uint32_t feature, const Box& box) const {
    return metrics_[feature] ? metrics_[feature]->at_least(box)
                             : origin_.surface().at_least(box, bounds_[feature]);
  }

  /// Keeps the features that can match an input within the box. Any k of them bound the distance of
  /// the k-th nearest, and those that seem nearest bound it best.
  void narrow(const std::vector<std::uint32_t>& features, const Box& box,
              std::vector<std::uint32_t>& kept) {
    least_.clear();
    for (const std::uint32_t feature : features)
      least_.emplace_back(at_least(feature, box), feature);
    double reach = radius_;
    if (wanted_ <= least_.size()) {
      const std::span nearest = std::span(least_).first(wanted_);
      std::ranges::partial_sort(least_, least_.begin() + std::ssize(nearest));
      origin_.reset(centre_of(box));
      double farthest = 0;
      for (const auto& [bound, feature] : nearest) {
        const double apart = origin_.to(centre_of(bounds_[feature]), rtree::infinity);
        farthest = std::max(farthest, apart * (1 + plane_error) + spread_of(bounds_[feature]));
      }
      reach = std::min(reach, farthest + spread_of(box));
    }
    kept.clear();
    for (const auto& [bound, feature] : least_) {
      if (bound <= reach && origin_.surface().tightened(box, bounds_[feature], bound) <= reach)
        kept.push_back(feature);
    }
  }

  void search_input(const BoxTree& inputs, BoxTree::Node node,
                    const std::vector<std::uint32_t>& features) {
    const std::uint32_t input = inputs.items_of(node).front();
    const Box& box = inputs.box_of(node);
    if (rtree::is_point(box)) {
      origin_.reset(centre_of(box));
    } else {
      origin_.reset(encoded(geometry_of_input(input)));
    }
    nearest_.clear();
    frontier_.clear();
    for (const std::uint32_t feature : features) frontier_.push(at_least(feature, box), feature);
    double reach = radius_;
    while (frontier_.horizon() && frontier_.horizon() <= reach) {
      const std::uint32_t feature = frontier_.pop();
      const double distance = metrics_[feature] ? origin_.to(*metrics_[feature], reach)
                                                : origin_.to(nearby_[feature].record, reach);
      if (distance <= reach) reach = keep({distance, nearby_[feature].id});
    }
    for (const Neighbour& neighbour : nearest_) add(input, neighbour.id, neighbour.distance);
  }

  /// Returns how far away a feature may now be, and still count.
  double keep(const Neighbour& neighbour) {
    nearest_.push_back(neighbour);
    std::ranges::push_heap(nearest_, std::less());
    if (nearest_.size() > wanted_) {
      std::ranges::pop_heap(nearest_, std::less());
      nearest_.pop_back();
    }
    return nearest_.size() == wanted_ ? nearest_.front().distance : radius_;
  }

  double radius_;
  std::uint64_t wanted_;
  Query around_;
  Origin origin_;
  std::vector<Nearby> nearby_;
  std::vector<Box> bounds_;
  std::vector<std::unique_ptr<DistanceMetric>> metrics_;  // From those that are points.
  std::vector<std::vector<std::uint32_t>> lists_;         // Positions in `nearby_`, for each level.
  std::vector<std::pair<double, std::uint32_t>> least_;   // Lower bounds, for a list.
  core::Frontier<std::uint32_t> frontier_;
  std::vector<Neighbour> nearest_;  // A heap, with the farthest on top.
};

}  // namespace

std::unique_ptr<Searcher> distance_searcher(const core::Version& version, const Query& query,
                                            bool is_geographic) {
  return std::make_unique<DistanceSearcher>(version, query, is_geographic);
}

}  // namespace varve::spatial
