#pragma once

#include <cstdint>
#include <functional>

#include "varve/export.h"

namespace varve::datasets::output {

/// The features of one export. They come from a snapshot, so every pass sees the same ones.
class Selection {
 public:
  using Visit = std::function<void(const Feature&)>;

  /// `query` and `options` must outlive the selection.
  Selection(const Database& database, const Query& query, const ExportOptions& options)
      : snapshot_(database.snapshot()),
        query_(query),
        options_(options),
        is_planar_(database.options().planar.has_value()) {}

  const Query& query() const { return query_; }
  bool is_planar() const { return is_planar_; }
  std::uint64_t written() const { return written_; }

  /// Visits every feature without counting it as written, for formats that need a schema first.
  void survey(const Visit& visit) const {
    for (const Feature& feature : snapshot_.query(query_)) {
      visit(feature);
      report_progress();
    }
  }

  /// Visits every feature and counts it as written. Call it once.
  void write(const Visit& visit) {
    survey([&](const Feature& feature) {
      visit(feature);
      ++written_;
    });
  }

  /// Calls `on_progress`, which may throw to cancel the export.
  void report_progress() const {
    if (options_.on_progress) options_.on_progress(written_);
  }

 private:
  Snapshot snapshot_;
  const Query& query_;
  const ExportOptions& options_;
  bool is_planar_;
  std::uint64_t written_ = 0;
};

}  // namespace varve::datasets::output
