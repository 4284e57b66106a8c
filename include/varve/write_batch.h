#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "varve/geometry.h"
#include "varve/id.h"

namespace varve {

/// The failures that a write is sure to survive once the call has returned.
enum class Durability {
  logged,  ///< Survives a crash of the process.
  synced,  ///< Survives a power cut, and so do all earlier writes.
};

/// Puts and erases that take effect atomically. If an id appears more than once, its last operation
/// wins.
class WriteBatch {
 public:
  /// The most bytes of geometry and properties in one batch, and so in one feature.
  static constexpr std::size_t max_bytes = std::size_t{1} << 30;

  /// Adds a feature, or replaces the feature with this id. Throws `invalid_argument` if
  /// `properties` is not a JSON object or `null`, or if the id is not UTF-8. Throws
  /// `limit_exceeded` if the id is longer than `Id::max_size`, or if the batch would pass
  /// `max_bytes`. In each case the batch is left as it was.
  void put(const Id& id, const Geometry& geometry, std::string_view properties = "{}");

  /// Removes the feature with this id. It is not an error if there is none.
  void erase(const Id& id);

  std::size_t size() const { return operations_.size(); }
  bool empty() const { return operations_.empty(); }
  void clear();

 private:
  friend struct detail::Access;

  struct Operation {
    Id id;
    std::optional<Box> bounds;
    std::uint32_t offset = 0;  // Of the record in `records_`.
    std::uint32_t size = 0;    // Zero for an erase.
  };

  std::vector<Operation> operations_;
  std::string records_;
};

}  // namespace varve
