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

/// What a write has survived by the time it returns.
enum class Durability {
  logged,  ///< The death of the process.
  synced,  ///< A power cut. So have all earlier writes.
};

/// Puts and erases that take effect together or not at all. The last one for an id wins.
class WriteBatch {
 public:
  /// The most bytes of geometry and properties in one batch, and so in one feature.
  static constexpr std::size_t max_bytes = std::size_t{1} << 30;

  /// Adds or replaces a feature. `properties` is a JSON object or `null`; anything else throws and
  /// leaves the batch as it was.
  void put(const Id& id, const Geometry& geometry, std::string_view properties = "{}");

  /// Removes a feature, if there is one.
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
