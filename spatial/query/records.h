#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "spatial/feature/record.h"
#include "varve/snapshot.h"

namespace varve::spatial {

/// A feature as it is stored. It owns no bytes.
struct FoundRecord {
  core::Key id;
  RecordView record;
  std::optional<double> distance = std::nullopt;
};

/// The features of one moment of a store, for a caller that reads very many and has no use for the
/// JSON text of a `Feature`. The bytes of every result last as long as this object or a copy of it.
class Records {
 public:
  explicit Records(const Reader& reader);

  /// As `Reader::query`, but the query's `columns` are not applied.
  Range<FoundRecord> matching(const Query& query) const;

  std::optional<RecordView> find(const core::Key& id) const;

  /// See string_values.h.
  bool has_only_strings(std::span<const std::string> keys) const;

 private:
  std::shared_ptr<const core::Version> version_;
};

}  // namespace varve::spatial
