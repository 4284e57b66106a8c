#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "core/base/key.h"
#include "core/engine.h"
#include "spatial/feature/record.h"
#include "varve/database.h"

namespace varve::detail {

struct Access {
  using Operation = WriteBatch::Operation;

  /// Valid as long as the id is.
  static core::Key key(const Id& id) { return {id.head_, id.tail_}; }

  /// Uses the id's memory again, and leaves its notation alone.
  static void assign(Id& id, const core::Key& key) {
    id.head_ = key.head;
    if (!key.tail.empty() || !id.tail_.empty()) id.tail_ = key.tail;
  }

  /// For an id that has no tail, and is to have none.
  static void assign_head(Id& id, std::uint64_t head) { id.head_ = head; }

  static void assign(Feature& feature, const core::Key& key, const spatial::Record& record,
                     std::optional<double> distance = std::nullopt) {
    assign(feature.id_, key);
    feature.id_.notation_ = record.id_is_number ? Id::Notation::number : Id::Notation::string;
    feature.geometry_.bytes_ = record.geometry;
    feature.properties_ = record.properties;
    feature.distance_ = distance;
  }

  static std::string_view bytes(const Geometry& geometry) { return geometry.bytes_; }

  static std::span<Operation> operations(WriteBatch& batch) { return batch.operations_; }
  static std::span<const Operation> operations(const WriteBatch& batch) {
    return batch.operations_;
  }
  static std::string_view records(const WriteBatch& batch) { return batch.records_; }

  static core::Engine& engine(const Database& database) { return database.engine(); }
  static Database database(std::unique_ptr<core::Engine> engine) {
    return Database(std::move(engine));
  }
};

}  // namespace varve::detail
