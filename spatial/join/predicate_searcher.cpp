#include <algorithm>
#include <optional>
#include <unordered_map>

#include "spatial/feature/access.h"
#include "spatial/geometry/degrees.h"
#include "spatial/join/searcher.h"
#include "spatial/query/matches.h"
#include "spatial/refiners/area.h"

namespace varve::spatial {
namespace {

/// Fewer inputs are searched for one by one.
constexpr std::size_t least_group = 3;

/// A query for one input costs about as much as taking this many stored features for a group.
constexpr std::size_t features_per_input = 4;

/// With more features than this, the queries of smaller groups cost little beside them.
constexpr std::size_t max_group_features = 1024;

/// A query for one input costs about as much as preparing this many points of a stored shape.
constexpr std::uint64_t prepared_points_per_input = 128;

/// A shape with this many points stays prepared, until a thread has `max_kept_points` of those. A
/// point takes up to 150 bytes.
constexpr std::uint64_t least_kept_points = 64;
constexpr std::uint64_t max_kept_points = std::uint64_t{1} << 18;

/// Below this level of the inputs' tree, placing a node's box costs more than placing its inputs.
constexpr std::uint32_t least_settled_level = 2;

/// The predicate with its two sides exchanged.
Predicate converse_of(Predicate predicate) {
  using enum Predicate;
  for (const auto& [one, other] : {std::pair(within, contains), std::pair(covered_by, covers)}) {
    if (predicate == one || predicate == other) return predicate == one ? other : one;
  }
  return predicate;
}

/// Exchanges the roles of a query: each stored feature near a group is prepared as the shape, and
/// the tree of the inputs is searched with it.
class PredicateSearcher final : public Searcher {
 public:
  PredicateSearcher(const core::Version& version, const Query& query, bool is_geographic)
      : Searcher(version, query, is_geographic),
        plain_bounds_(is_geographic ? Box{-half_turn, -rtree::infinity, half_turn, rtree::infinity}
                                    : Area::safe_bounds),
        around_(query),
        converse_{.predicate = converse_of(query.predicate)} {
    around_.predicate = Predicate::envelope;
  }

 private:
  /// One stored feature on its way down the tree of the inputs.
  struct Descent {
    const BoxTree& inputs;
    const Nearby& feature;
    Box reach;  // Meets the box of every input that may match.
    bool is_kept;
    Area* area = nullptr;  // Set by the first input within reach.
  };

  bool search_together(const BoxTree& inputs, BoxTree::Node group) override {
    if (inputs.items_of(group).size() < least_group) return false;
    if (!rtree::covers(plain_bounds_, inputs.box_of(group))) return false;
    if (kept_points_ > max_kept_points) {
      kept_.clear();
      kept_points_ = 0;
    }
    if (!gather(inputs.box_of(group), inputs.items_of(group).size())) return false;
    for (std::size_t i = 0; i < nearby_.size(); ++i) {
      Box reach = bounds_[i];
      if (!rtree::covers(plain_bounds_, reach))  // It passes the antimeridian.
        reach = {-half_turn, reach.south, half_turn, reach.north};
      const bool is_kept = encoded_points(nearby_[i].record.geometry()) >= least_kept_points;
      Descent descent{inputs, nearby_[i], reach, is_kept};
      descend(descent, group);
    }
    return true;
  }

  /// Lists the features whose bounds meet the box. Returns false if they would cost more than a
  /// query for each of so many inputs.
  bool gather(const Box& box, std::size_t inputs) {
    const std::size_t most = std::min(features_per_input * inputs, max_group_features);
    around_.window = box;
    around_.limit = most + 1;
    nearby_.clear();
    Matches matches(version(), around_, Answer::features);
    for (auto found = matches.next().listed; !found.empty(); found = matches.next().listed) {
      for (const Candidate& feature : found) nearby_.push_back({feature.id, feature.record});
    }
    if (nearby_.size() > most) return false;

    std::uint64_t unprepared = 0;
    bounds_.clear();
    for (const Nearby& feature : nearby_) {
      const std::string_view geometry = feature.record.geometry();
      const std::uint64_t points = encoded_points(geometry);
      if (points >= least_kept_points && !kept_.contains(geometry.data())) unprepared += points;
      bounds_.push_back(feature.record.bounds().value_or(Box()));
      if (!rtree::covers(Area::safe_bounds, bounds_.back())) return false;
    }
    return unprepared <= prepared_points_per_input * inputs;
  }

  void descend(Descent& descent, BoxTree::Node node) {
    const Box& box = descent.inputs.box_of(node);
    if (!rtree::meet(box, descent.reach)) return;
    rtree::Verdict verdict = rtree::Verdict::maybe;
    if (node.level == 0 || (descent.is_kept && node.level >= least_settled_level))
      verdict = area_of(descent).of_contents(box);
    if (verdict == rtree::Verdict::no) return;
    if (verdict == rtree::Verdict::maybe && node.level > 0) {
      descent.inputs.for_each_child(node, [&](BoxTree::Node child) { descend(descent, child); });
      return;
    }
    for (const std::uint32_t input : descent.inputs.items_of(node)) {
      if (verdict == rtree::Verdict::yes || matches(area_of(descent), input))
        add(input, descent.feature.id);
    }
  }

  bool matches(Area& area, std::uint32_t input) {
    const EncodedShape shape{encoded(geometry_of_input(input))};
    Candidate candidate{.id = {}, .record = RecordView::of_shape(shape)};
    return area.refiner().matches(candidate);
  }

  Area& area_of(Descent& descent) {
    if (descent.area != nullptr) return *descent.area;
    const RecordView& record = descent.feature.record;
    std::optional<Area>& area = descent.is_kept ? kept_[record.geometry().data()] : passing_;
    if (!descent.is_kept || !area) {
      converse_.geometry = geometry_of(record);
      area.emplace(converse_, is_geographic(), plain_bounds_);
      if (descent.is_kept) kept_points_ += encoded_points(record.geometry());
    }
    descent.area = &*area;
    return *area;
  }

  Box plain_bounds_;  // Only inputs within these are searched for in groups.
  Query around_;
  Query converse_;
  std::vector<Nearby> nearby_;
  std::vector<Box> bounds_;

  std::optional<Area> passing_;
  std::unordered_map<const char*, std::optional<Area>> kept_;  // By the address of the geometry.
  std::uint64_t kept_points_ = 0;
};

}  // namespace

std::unique_ptr<Searcher> predicate_searcher(const core::Version& version, const Query& query,
                                             bool is_geographic) {
  return std::make_unique<PredicateSearcher>(version, query, is_geographic);
}

}  // namespace varve::spatial
