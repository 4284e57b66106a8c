#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <utility>
#include <vector>

#include "tools/peers/contender.h"

namespace varve::peers {
namespace {

namespace geometry = boost::geometry;

/// Boost.Geometry's R-tree, bulk-loaded and so packed. It is in memory, and holds no properties.
class BoostRTree final : public Contender {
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

 private:
  using Position = geometry::model::point<double, 2, geometry::cs::cartesian>;
  using Value = std::pair<Position, std::int64_t>;
  using Tree = geometry::index::rtree<Value, geometry::index::rstar<16>>;

  template <class Visit>
  std::uint64_t search(const Box& window, const Visit& visit) const {
    const geometry::model::box<Position> box({window.west, window.south},
                                             {window.east, window.north});
    return tree_.query(geometry::index::intersects(box),
                       boost::make_function_output_iterator(visit));
  }

  Tree tree_;
};

}  // namespace

std::unique_ptr<Contender> make_boost_rtree(const std::string& /*folder*/) {
  return std::make_unique<BoostRTree>();
}

}  // namespace varve::peers
