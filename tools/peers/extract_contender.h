#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "varve/database.h"

namespace varve::peers {

/// A store of real shapes that is asked about windows.
class ExtractContender {
 public:
  enum class Wanted : std::uint8_t { ids, features };

  virtual ~ExtractContender() = default;

  /// Appends the ids of the features whose geometry meets the window. With `features`, each
  /// feature's geometry and properties are within the caller's reach too, but are not read.
  virtual void find(const Box& window, Wanted wanted, std::vector<Id>& found) = 0;
};

/// Makes a contender with the features of `source`, which must outlive it, for these windows. Null
/// if it is not installed.
using ExtractFactory = std::unique_ptr<ExtractContender> (*)(const Reader& source,
                                                             std::span<const Box> windows);

std::unique_ptr<ExtractContender> make_geos_extract(const Reader& source,
                                                    std::span<const Box> windows);
std::unique_ptr<ExtractContender> make_postgis_extract(const Reader& source,
                                                       std::span<const Box> windows);

}  // namespace varve::peers
