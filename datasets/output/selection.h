#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "datasets/gdal/module.h"
#include "varve/export.h"

namespace varve::datasets::output {

/// The features of one export. They come from a snapshot, so every pass sees the same ones.
class Selection {
 public:
  using Visit = std::function<void(const Feature&)>;

  /// `query` and `options` must outlive the selection.
  /// Throws `invalid_argument` if the options name a coordinate system that is not known.
  Selection(Snapshot snapshot, const Query& query, const ExportOptions& options);

  const Snapshot& snapshot() const { return snapshot_; }
  const ExportOptions& options() const { return options_; }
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

  /// Visits every feature, in the coordinate system of the output, and counts it as written. Call
  /// it once.
  void write(const Visit& visit);

  /// Calls `on_progress`, which may throw to cancel the export.
  void report_progress() const {
    if (options_.on_progress) options_.on_progress(written_);
  }

 private:
  Snapshot snapshot_;
  const Query& query_;
  const ExportOptions& options_;
  bool is_planar_;
  std::unique_ptr<gdal::Projection> projection_;  // Null if coordinates stay as they are.
  std::uint64_t written_ = 0;
};

}  // namespace varve::datasets::output
