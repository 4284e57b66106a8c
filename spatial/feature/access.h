#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/key.h"
#include "spatial/feature/record.h"
#include "varve/feature.h"
#include "varve/write_batch.h"

// Conversions between the public value types and their stored forms. `detail::Access` is their
// friend; the rest of the library calls the functions below it.

namespace varve::detail {

struct Access {
  using Operation = WriteBatch::Operation;
  using Conditional = WriteBatch::Conditional;

  static core::Key key(const Id& id) { return {id.head_, id.tail_}; }

  static void assign(Id& id, const core::Key& key) {
    id.head_ = key.head;
    if (!key.tail.empty() || !id.tail_.empty()) id.tail_ = key.tail;
  }

  static void assign_head(Id& id, std::uint64_t head) { id.head_ = head; }

  static void assign(Feature& feature, const core::Key& key, const spatial::RecordView& record,
                     std::optional<double> distance, const std::vector<std::string>* columns) {
    assign(feature.id_, key);
    feature.id_.notation_ = record.id_is_number() ? Id::Notation::number : Id::Notation::string;
    feature.geometry_.bytes_.borrowed = record.geometry();
    if (columns != nullptr) {
      record.properties().write_json(feature.properties_, *columns);
    } else {
      record.properties().write_json(feature.properties_);
    }
    feature.distance_ = distance;
  }

  static Geometry geometry(std::string_view bytes) {
    Geometry made;
    made.bytes_.owned = bytes;
    return made;
  }

  static void set_geometry(Feature& feature, Geometry geometry) {
    feature.geometry_ = std::move(geometry);
  }

  static std::string_view bytes(const Geometry& geometry) { return geometry.bytes_.view(); }

  template <class Batch>
  static auto operations(Batch& batch) {
    return std::span(batch.operations_);
  }

  static auto version(const auto& reader) { return reader.version(); }

  static std::string_view bodies(const WriteBatch& batch) { return batch.records_; }
  static std::span<const Conditional> conditionals(const WriteBatch& batch) {
    return batch.conditionals_;
  }
};

}  // namespace varve::detail

namespace varve::spatial {

/// The id as a key of the trees. Valid as long as the id is.
inline core::Key key_of(const Id& id) { return detail::Access::key(id); }

/// Makes `id` the id of this key. It reuses the id's memory, and leaves its JSON notation alone.
inline void assign_id(Id& id, const core::Key& key) { detail::Access::assign(id, key); }

/// Does the same with a single assignment, for a key with no tail and an id that has never had one.
inline void assign_id_head(Id& id, std::uint64_t head) { detail::Access::assign_head(id, head); }

inline Id id_of(const core::Key& key) {
  Id id;
  assign_id(id, key);
  return id;
}

/// Makes `feature` show a stored one, and reuses its memory. Its geometry then borrows the record's
/// bytes, so give a caller only a constant reference to it, or a copy. It gets only the properties
/// in `columns`, unless that is null.
inline void assign_feature(Feature& feature, const core::Key& key, const RecordView& record,
                           std::optional<double> distance = std::nullopt,
                           const std::vector<std::string>* columns = nullptr) {
  detail::Access::assign(feature, key, record, distance, columns);
}

inline Geometry geometry_of(const RecordView& record) {
  return detail::Access::geometry(record.geometry());
}

inline void set_geometry(Feature& feature, Geometry geometry) {
  detail::Access::set_geometry(feature, std::move(geometry));
}

/// A feature that owns its bytes.
inline Feature feature_of(const core::Key& key, const RecordView& record) {
  Feature feature;
  assign_feature(feature, key, record);
  set_geometry(feature, geometry_of(record));
  return feature;
}

/// The geometry as geometry_codec.h encodes it.
inline std::string_view encoded(const Geometry& geometry) {
  return detail::Access::bytes(geometry);
}

/// A put or an erase in a `WriteBatch`, unless its `Conditional` makes it something else.
using Operation = detail::Access::Operation;
using Conditional = detail::Access::Conditional;

inline std::span<const Conditional> conditionals_of(const WriteBatch& batch) {
  return detail::Access::conditionals(batch);
}

inline bool is_put(const Operation& operation) { return operation.size > 0; }

inline std::span<Operation> operations_of(WriteBatch& batch) {
  return detail::Access::operations(batch);
}
inline std::span<const Operation> operations_of(const WriteBatch& batch) {
  return detail::Access::operations(batch);
}

/// The record bodies of all the batch's puts, one after another.
inline std::string_view bodies_of(const WriteBatch& batch) { return detail::Access::bodies(batch); }

/// The record body of one of the batch's puts.
inline std::string_view body_of(const Operation& put, const WriteBatch& batch) {
  return bodies_of(batch).substr(put.offset, put.size);
}

}  // namespace varve::spatial
