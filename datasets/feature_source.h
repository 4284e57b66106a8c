#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "varve/write_batch.h"

namespace varve::datasets {

/// Features that are ready to be stored, and what happened on the way.
struct Parcel {
  WriteBatch batch;
  std::vector<std::size_t> unnamed;  ///< The positions in `batch` that want a fresh id.
  std::map<std::string, std::uint64_t> skipped;
  std::map<std::string, std::uint64_t> warnings;  ///< With how many features each is about.

  /// Without an id, the feature gets a fresh one.
  void add(const std::optional<Id>& id, const Geometry& geometry, std::string_view properties) {
    batch.put(id.value_or(Id()), geometry, properties);
    if (!id) unnamed.push_back(batch.size() - 1);
  }
};

/// What a reader must know of the ingest that it works for.
struct ReadOptions {
  bool is_geographic = true;
  bool new_ids = false;
  bool all_nodes = false;
  bool keep_incomplete = false;
};

/// A file of features, split into the reading that must go in order and the work that need not.
class FeatureSource {
 public:
  /// Owns its input. Tasks run on any threads, at the same time as one another and as `next`.
  using Task = std::function<Parcel()>;

  virtual ~FeatureSource() = default;

  /// Reads on, and returns the work of making features of what it has read; null at the end.
  virtual Task next() = 0;

  /// How far into the file, as it is stored, the reading is.
  virtual std::uint64_t bytes_read() const = 0;

  /// At the end: what to say of the file as a whole.
  virtual std::vector<std::string> warnings() const { return {}; }
};

}  // namespace varve::datasets
