#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/coding.h"
#include "core/btree/entry.h"
#include "spatial/feature/properties.h"
#include "spatial/geometry/edge_tree.h"

// How a feature is stored. The primary tree maps an id's key (id_keys.h) to a record, and this file
// alone knows a record's layout: a stamp, and then a body of geometry and properties. A
// `WriteBatch` encodes the body at once; the stamp is added when the batch gets its sequence
// number. A flush packs the properties (properties.h). access.h turns records into the public
// `Feature`.

namespace varve::spatial {

/// Stands before an edge tree. No encoded geometry starts with it.
inline constexpr char edge_tree_mark = 0;

/// Reads one record in place. It owns no bytes: those of the primary tree are pinned by the version
/// that they were found in, and those of a body by its `WriteBatch`.
class RecordView {
 public:
  /// A record with no geometry and no properties.
  RecordView() = default;

  /// Reads an entry of the primary tree, which must not be a tombstone. Throws `corrupt` if its
  /// value is cut short.
  explicit RecordView(const core::Entry& entry) : dictionary_(entry.dictionary) {
    core::Decoder in(entry.value.value_or(""), "a feature");
    stamp_ = in.varint();
    read_body(in);
  }

  /// A record with this geometry and no properties.
  static RecordView of_shape(const EncodedShape& shape) {
    RecordView record;
    record.shape_ = shape;
    return record;
  }

  /// The part of a value that is the same whether or not its properties are packed.
  static std::string_view before_properties(std::string_view value) {
    return value.substr(0, value.size() - RecordView({{}, value}).properties_.size());
  }

  /// Reads what `put_record_body` wrote. The result has the sequence number 0.
  static RecordView of_body(std::string_view body, bool id_is_number = false) {
    RecordView record;
    record.stamp_ = id_is_number ? 1 : 0;
    record.read_body({body, "a feature"});
    return record;
  }

  /// The sequence number of the batch that wrote the record.
  std::uint64_t sequence() const { return stamp_ >> 1; }

  /// Whether the feature's id came as a JSON number, and not as a string.
  bool id_is_number() const { return (stamp_ & 1) != 0; }

  /// Encoded as geometry_codec.h describes; empty if the feature has no geometry.
  std::string_view geometry() const { return shape_.geometry; }

  /// The geometry with its edge tree, which only large geometries in format version 2 have.
  const EncodedShape& shape() const { return shape_; }

  Properties properties() const { return {properties_, dictionary_}; }

  /// The bytes that the properties take in the record.
  std::string_view stored_properties() const { return properties_; }

  /// The geometry's bounding box; nothing if the geometry is absent or empty.
  std::optional<Box> bounds() const { return bounds_of(shape_); }

 private:
  void read_body(core::Decoder in) {
    shape_.geometry = in.sized();
    properties_ = in.rest();
    if (!shape_.geometry.starts_with(edge_tree_mark)) return;
    core::Decoder both(shape_.geometry.substr(1), "a feature");
    shape_.edge_tree = both.sized();
    shape_.geometry = both.rest();
  }

  std::uint64_t stamp_ = 0;
  EncodedShape shape_;
  std::string_view properties_ = "null";
  const core::FileRange* dictionary_ = nullptr;
};

inline void put_record_body(std::string& out, const EncodedShape& shape,
                            std::string_view properties) {
  const auto [geometry, edge_tree] = shape;
  if (edge_tree.empty()) {
    core::put_varint(out, geometry.size());
  } else {
    core::put_varint(out,
                     1 + core::varint_size(edge_tree.size()) + edge_tree.size() + geometry.size());
    out += edge_tree_mark;
    core::put_sized(out, edge_tree);
  }
  out.append(geometry).append(properties);
}

/// Appends a value of the primary tree.
inline void put_record(std::string& out, std::uint64_t sequence, bool id_is_number,
                       std::string_view body) {
  core::put_varint(out, sequence << 1 | (id_is_number ? 1 : 0));
  out.append(body);
}

}  // namespace varve::spatial
