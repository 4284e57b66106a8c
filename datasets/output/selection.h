#pragma once

#include <cstdint>
#include <functional>

#include "varve/export.h"

namespace varve::datasets::output {

/// The features of one export, which are the same each time that they are gone through.
class Selection {
 public:
  using Visit = std::function<void(const Feature&)>;

  /// The query and the options must outlive it.
  Selection(const Database& database, const Query& query, const ExportOptions& options)
      : snapshot_(database.snapshot()),
        query_(query),
        options_(options),
        is_planar_(database.options().planar.has_value()) {}

  const Query& query() const { return query_; }
  bool is_planar() const { return is_planar_; }
  std::uint64_t written() const { return written_; }

  /// A pass to learn what is to come.
  void survey(const Visit& visit) const {
    for (const Feature& feature : snapshot_.query(query_)) {
      visit(feature);
      report_progress();
    }
  }

  /// The one pass that writes.
  void write(const Visit& visit) {
    survey([&](const Feature& feature) {
      visit(feature);
      ++written_;
    });
  }

  /// The caller's chance to stop the export.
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
