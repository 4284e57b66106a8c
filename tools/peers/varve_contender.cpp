#include "tools/peers/contender.h"
#include "varve/varve.h"

namespace varve::peers {
namespace {

/// With default options, through the public API.
class Varve final : public Contender, public ShapeQueries {
 public:
  explicit Varve(const std::string& folder) : database_(Database::create(folder)) {}

  void load(std::span<const Record> records) override {
    WriteBatch batch;
    in_batches(records, [&](std::span<const Record> some) {
      batch.clear();
      for (const Record& record : some)
        batch.put(record.id, Point{record.x, record.y}, record.properties);
      database_.write(batch, Durability::logged);
    });
    database_.flush();
    database_.wait_for_merges();
  }

  std::uint64_t count(const Box& window) override { return database_.count(window); }

  std::uint64_t sum_of_ids(const Box& window) override {
    std::int64_t sum = 0;
    for (const Id& id : database_.ids(window)) sum += id.as_integer().value_or(0);
    return static_cast<std::uint64_t>(sum);
  }

  ShapeQueries* prepare_shape_queries() override { return this; }

  std::vector<std::int64_t> nearest(const Point& origin, unsigned count) override {
    std::vector<std::int64_t> ids;
    for (const Id& id : database_.ids({.near = origin, .nearest = count}))
      ids.push_back(id.as_integer().value_or(0));
    return ids;
  }

  std::uint64_t count_inside(const Geometry& polygon) override {
    return database_.count({.geometry = polygon});
  }

 private:
  Database database_;
};

}  // namespace

std::unique_ptr<Contender> make_varve(const std::string& folder) {
  return std::make_unique<Varve>(folder);
}

}  // namespace varve::peers
