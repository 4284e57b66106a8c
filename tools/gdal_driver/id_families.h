#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"

namespace varve::gdal_driver {

using spatial::IdFamily;
using spatial::numbered_id;

/// The families of numbered ids, in their sort order. Text ids sort after all of them.
inline constexpr std::array id_families = {IdFamily::integer, IdFamily::node, IdFamily::way,
                                           IdFamily::relation, IdFamily::fresh};

inline std::optional<std::int64_t> number_of(const Id& id, IdFamily family) {
  return spatial::number_of(spatial::key_of(id), family);
}

}  // namespace varve::gdal_driver
