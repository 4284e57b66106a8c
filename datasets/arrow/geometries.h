#pragma once

#include <optional>
#include <string>

#include "datasets/arrow/slots.h"

namespace varve::datasets::arrow {

/// A column of geometries, in one of GeoArrow's encodings.
class GeometryColumn {
 public:
  /// Nothing unless the column is marked as one: by its extension type, or in the GeoParquet
  /// metadata of the schema. A binary column with a usual name, such as `geom`, is taken for WKB.
  /// Throws `invalid_input` if the column's type is not that of its encoding.
  static std::optional<GeometryColumn> of(const Type& column, const Type& schema);

  bool is_primary() const { return is_primary_; }
  bool has_curved_edges() const { return has_curved_edges_; }

  /// Replaces `outline`. Returns the value's coordinate system, or nothing if none is named. Throws
  /// without a place if the value is malformed.
  std::string read(const Slot& value, Outline& outline, const WarningHandler& on_warning) const;

 private:
  enum class Encoding : std::uint8_t { wkb, wkt, native };

  void set_encoding(std::string_view name, const Type& column);

  Encoding encoding_ = Encoding::wkb;
  GeometryType native_type_ = GeometryType::none;
  std::string system_;
  bool is_primary_ = false;
  bool has_curved_edges_ = false;
};

}  // namespace varve::datasets::arrow
