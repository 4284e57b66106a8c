#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/peers/workload.h"
#include "varve/geometry.h"

namespace varve::peers {

/// The queries beyond windows.
class ShapeQueries {
 public:
  virtual ~ShapeQueries() = default;

  /// The ids of the points that are closest on the ellipsoid, in any order.
  virtual std::vector<std::int64_t> nearest(const Point& origin, unsigned count) = 0;

  /// Of the points in a polygon of one ring, or on its edge.
  virtual std::uint64_t count_inside(const Geometry& polygon) = 0;
};

/// What one thread asks of a store while another writes to it.
class FleetReader {
 public:
  virtual ~FleetReader() = default;

  virtual std::uint64_t sum_of_ids(const Box& window) = 0;

  /// The ids of about the closest points, in any order.
  virtual std::vector<std::int64_t> nearest(const Point& origin, unsigned count) = 0;
};

/// What a contender is fit to be measured on, beside counts and ids.
struct Abilities {
  bool keeps_files = true;     ///< So its writes and its size count.
  bool keeps_records = true;   ///< Not only an index.
  bool reopens = true;         ///< With nothing cached outside the page cache.
  bool shares_threads = true;  ///< Two may read through one object.
};

/// A store under test.
class Contender {
 public:
  virtual ~Contender() = default;

  virtual Abilities abilities() const { return {}; }

  /// Fills the empty store. One that has a way to load in bulk uses that.
  virtual void load(const Workload& workload) {
    workload.load([this](std::span<const Record> batch) { write(batch); });
  }

  /// Adds or replaces records in one transaction, which survives the process but is not synced.
  virtual void write(std::span<const Record> batch) = 0;

  /// Returns once all that was written is in its place, and background work has ended.
  virtual void settle() = 0;

  virtual std::uint64_t count(const Box& window) = 0;

  /// Lists the ids in a window, and adds them up.
  virtual std::uint64_t sum_of_ids(const Box& window) = 0;

  /// Reads the whole records in a window, and adds up their digests.
  virtual std::uint64_t sum_of_records(const Box& window) = 0;

  /// Its size, if that is not the size of its folder.
  virtual std::optional<std::uint64_t> bytes() { return std::nullopt; }

  /// Builds whatever else those take. Null if it cannot answer them.
  virtual ShapeQueries* prepare_shape_queries() { return nullptr; }

  /// It must not outlive this object. Null if the store has no such queries.
  virtual std::unique_ptr<FleetReader> fleet_reader() { return nullptr; }
};

/// Opens the store in a folder, or makes one there. Null if it is not installed.
using Factory = std::unique_ptr<Contender> (*)(const std::string& folder);

std::unique_ptr<Contender> make_varve(const std::string& folder);
std::unique_ptr<Contender> make_lazy_varve(const std::string& folder);
std::unique_ptr<Contender> make_boost_rtree(const std::string& folder);
std::unique_ptr<Contender> make_rocksdb(const std::string& folder);
std::unique_ptr<Contender> make_sqlite(const std::string& folder);
std::unique_ptr<Contender> make_shared_sqlite(const std::string& folder);  ///< Has fleet readers.
std::unique_ptr<Contender> make_spatialindex(const std::string& folder);
std::unique_ptr<Contender> make_postgis(const std::string& folder);

}  // namespace varve::peers
