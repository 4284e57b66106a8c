#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <utility>
#include <vector>

#include "tools/peers/contender.h"
#include "tools/peers/prepared_polygon.h"

namespace varve::peers {
namespace {

namespace geometry = boost::geometry;

/// Boost.Geometry's R-tree, bulk-loaded and so packed. It is in memory, and holds no properties.
class BoostRTree final : public Contender, public ShapeQueries {
 public:
  void load(std::span<const Record> records) override {
    std::vector<Value> values;
    values.reserve(records.size());
    for (const Record& record : records)
      values.emplace_back(Position(record.x, record.y), record.id);
    tree_ = Tree(values);
  }

  std::uint64_t count(const Box& window) override {
    return search(window, [](const Value&) {});
  }

  std::uint64_t sum_of_ids(const Box& window) override {
    std::int64_t sum = 0;
    search(window, [&](const Value& value) { sum += value.second; });
    return static_cast<std::uint64_t>(sum);
  }

  ShapeQueries* prepare_shape_queries() override {
    std::vector<GlobeValue> values;
    values.reserve(tree_.size());
    for (const auto& [position, id] : tree_)
      values.emplace_back(GlobePosition(position.get<0>(), position.get<1>()), id);
    globe_ = GlobeTree(values);
    return this;
  }

  std::vector<std::int64_t> nearest(const Point& origin, unsigned count) override {
    std::vector<std::int64_t> ids;
    const auto keep = [&](const GlobeValue& value) { ids.push_back(value.second); };
    globe_.query(geometry::index::nearest(GlobePosition(origin.x, origin.y), count),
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
  using Position = geometry::model::point<double, 2, geometry::cs::cartesian>;
  using Value = std::pair<Position, std::int64_t>;
  using Tree = geometry::index::rtree<Value, geometry::index::rstar<16>>;

  using GlobePosition =
      geometry::model::point<double, 2, geometry::cs::geographic<geometry::degree>>;
  using GlobeValue = std::pair<GlobePosition, std::int64_t>;
  using GlobeTree = geometry::index::rtree<GlobeValue, geometry::index::rstar<16>>;

  template <class Visit>
  std::uint64_t search(const Box& window, const Visit& visit) const {
    const geometry::model::box<Position> box({window.west, window.south},
                                             {window.east, window.north});
    return tree_.query(geometry::index::intersects(box),
                       boost::make_function_output_iterator(visit));
  }

  Tree tree_;
  GlobeTree globe_;
};

}  // namespace

std::unique_ptr<Contender> make_boost_rtree(const std::string& /*folder*/) {
  return std::make_unique<BoostRTree>();
}

}  // namespace varve::peers
