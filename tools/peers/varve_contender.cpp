#include <filesystem>

#include "tools/peers/contender.h"
#include "varve/varve.h"

namespace varve::peers {
namespace {

/// Through the public API.
class Varve final : public Contender, public ShapeQueries {
 public:
  Varve(const std::string& folder, const Options& options)
      : database_(std::filesystem::is_empty(folder) ? Database::create(folder, options)
                                                    : Database::open(folder)) {}

  void write(std::span<const Record> records) override {
    batch_.clear();
    for (const Record& record : records)
      batch_.put(record.id, Point{record.x, record.y}, record.properties);
    database_.write(batch_, Durability::logged);
  }

  void settle() override {
    database_.flush();
    database_.wait_for_merges();
  }

  std::uint64_t count(const Box& window) override { return database_.count(window); }

  std::uint64_t sum_of_ids(const Box& window) override {
    std::int64_t sum = 0;
    for (const Id& id : database_.ids(window)) sum += id.as_integer().value_or(0);
    return static_cast<std::uint64_t>(sum);
  }

  std::uint64_t sum_of_records(const Box& window) override {
    std::uint64_t sum = 0;
    for (const Feature& feature : database_.query(window)) {
      const Box place = feature.geometry().bounds().value_or(Box());
      sum += Record{feature.id().as_integer().value_or(0), place.west, place.south,
                    feature.properties()}
                 .digest();
    }
    return sum;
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

  std::unique_ptr<FleetReader> fleet_reader() override { return std::make_unique<Shared>(*this); }

 private:
  struct Shared final : FleetReader {
    explicit Shared(Varve& shared) : store(shared) {}

    std::uint64_t sum_of_ids(const Box& window) override { return store.sum_of_ids(window); }
    std::vector<std::int64_t> nearest(const Point& origin, unsigned count) override {
      return store.nearest(origin, count);
    }

    Varve& store;
  };

  Database database_;
  WriteBatch batch_;
};

}  // namespace

std::unique_ptr<Contender> make_varve(const std::string& folder) {
  return std::make_unique<Varve>(folder, Options());
}

std::unique_ptr<Contender> make_lazy_varve(const std::string& folder) {
  return std::make_unique<Varve>(folder, Options{.index = {.maintenance = "lazy"}});
}

}  // namespace varve::peers
