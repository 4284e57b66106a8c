#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

#include "tools/peers/contender.h"
#include "tools/peers/prepared_polygon.h"

namespace varve::peers {
namespace {

namespace geometry = boost::geometry;

/// Boost.Geometry's R-tree, packed afresh after the load and the moves. It is in memory, and holds
/// no properties.
class BoostRTree final : public Contender, public ShapeQueries {
 public:
  Abilities abilities() const override {
    return {.keeps_files = false, .keeps_records = false, .reopens = false};
  }

  void load(const Workload& workload) override {
    values_.resize(workload.size());
    for (std::size_t i = 0; i < workload.size(); ++i) {
      const Record record = workload.record(i);
      values_[static_cast<std::size_t>(record.id)] = {Place(record.x, record.y), record.id};
    }
  }

  void write(std::span<const Record> records) override {
    for (const Record& record : records) {
      Value& value = values_[static_cast<std::size_t>(record.id)];
      tree_.remove(value);
      value.first = Place(record.x, record.y);
      tree_.insert(value);
    }
  }

  void settle() override { tree_ = Tree(values_); }

  std::uint64_t count(const Box& window) override {
    return search(window, [](const Value&) {});
  }

  std::uint64_t sum_of_ids(const Box& window) override {
    std::int64_t sum = 0;
    search(window, [&](const Value& value) { sum += value.second; });
    return static_cast<std::uint64_t>(sum);
  }

  std::uint64_t sum_of_records(const Box& /*window*/) override {
    throw std::logic_error("Boost's R-tree holds no records");
  }

  ShapeQueries* prepare_shape_queries() override {
    std::vector<GlobeValue> values;
    values.reserve(tree_.size());
    for (const auto& [position, id] : tree_)
      values.emplace_back(GlobePlace(position.get<0>(), position.get<1>()), id);
    globe_ = GlobeTree(values);
    return this;
  }

  std::vector<std::int64_t> nearest(const Point& origin, unsigned count) override {
    std::vector<std::int64_t> ids;
    const auto keep = [&](const GlobeValue& value) { ids.push_back(value.second); };
    globe_.query(geometry::index::nearest(GlobePlace(origin.x, origin.y), count),
                 boost::make_function_output_iterator(keep));
    return ids;
  }

  std::uint64_t count_inside(const Geometry& polygon) override {
    const PreparedPolygon prepared(polygon);
    std::uint64_t inside = 0;
    search(polygon.bounds().value_or(Box()), [&](const Value& value) {
      if (prepared.meets(value.first.get<0>(), value.first.get<1>())) ++inside;
    });
    return inside;
  }

 private:
  using Place = geometry::model::point<double, 2, geometry::cs::cartesian>;
  using Value = std::pair<Place, std::int64_t>;
  using Tree = geometry::index::rtree<Value, geometry::index::quadratic<16>>;

  using GlobePlace = geometry::model::point<double, 2, geometry::cs::geographic<geometry::degree>>;
  using GlobeValue = std::pair<GlobePlace, std::int64_t>;
  using GlobeTree = geometry::index::rtree<GlobeValue, geometry::index::rstar<16>>;

  template <class Visit>
  std::uint64_t search(const Box& window, const Visit& visit) const {
    const geometry::model::box<Place> box({window.west, window.south}, {window.east, window.north});
    return tree_.query(geometry::index::intersects(box),
                       boost::make_function_output_iterator(visit));
  }

  std::vector<Value> values_;  // By id.
  Tree tree_;
  GlobeTree globe_;
};

}  // namespace

std::unique_ptr<Contender> make_boost_rtree(const std::string& /*folder*/) {
  return std::make_unique<BoostRTree>();
}

}  // namespace varve::peers
