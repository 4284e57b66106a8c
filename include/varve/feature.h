#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "varve/geometry.h"
#include "varve/id.h"
#include "varve/properties.h"

namespace varve {

/// A feature read from a store. It owns its data, so a copy outlives the query and the store.
class Feature {
 public:
  Feature() = default;

  /// Throws `invalid_argument` if `properties` is not a JSON object or `null`.
  Feature(Id id, Geometry geometry, std::string properties,
          std::optional<double> distance = std::nullopt);

  const Id& id() const { return id_; }
  const Geometry& geometry() const { return geometry_; }

  /// The JSON text as it was written: an object, or `null`.
  std::string_view properties() const { return properties_; }

  /// Returns the value of a property without parsing the other values; null if the property is
  /// absent. If the key occurs twice, returns the first value.
  PropertyValue property(std::string_view key) const;

  /// The distance in metres or a planar store's units; `nullopt` unless the query has `near`,
  /// `radius` or `nearest`.
  std::optional<double> distance() const { return distance_; }

 private:
  friend struct detail::Access;

  Id id_;
  Geometry geometry_;
  std::string properties_ = "null";
  std::optional<double> distance_;
};

}  // namespace varve
