#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "datasets/gdal/module.h"
#include "varve/export.h"

namespace varve::datasets::output {

/// What an export writes.
struct Contents {
  std::function<Range<Feature>()> read;  ///< Gives the same features each time.
  std::optional<std::vector<std::string>> columns = std::nullopt;  ///< Keys that a table must have.
  bool has_distances = false;
  bool is_planar = false;

  // The rest is for a map. One of `query` and `join` is set.
  Snapshot store;
  const Query* query = nullptr;
  const JoinOptions* join = nullptr;
  Geometry asked = {};         ///< The query's place.
  std::string match_key = {};  ///< The property that has the id of a join's match.
};

/// The results of a query, which must outlive them. Throws if the query is invalid.
Contents contents_of(const Snapshot& snapshot, const Query& query);

/// Null if coordinates stay as they are. Throws `invalid_argument` for a system that is not known.
std::unique_ptr<gdal::Projection> projection_to(const std::string& crs, bool is_planar);

/// The features of one export, for one or two passes.
class Selection {
 public:
  using Visit = std::function<void(const Feature&)>;

  /// `options` must outlive the selection.
  /// Throws `invalid_argument` if the options name a coordinate system that is not known.
  Selection(Contents contents, const ExportOptions& options);

  const Contents& contents() const { return contents_; }
  const ExportOptions& options() const { return options_; }
  bool is_planar() const { return contents_.is_planar; }
  std::uint64_t written() const { return written_; }

  /// Has `write` cut what passes ±180, for a format that allows no other longitudes.
  void cut_at_antimeridian() { cuts_ = true; }

  /// Visits every feature without counting it as written, for formats that need a schema first.
  void survey(const Visit& visit) const {
    for (const Feature& feature : contents_.read()) {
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
  void reshape(Outline& outline) const;

  Contents contents_;
  const ExportOptions& options_;
  std::unique_ptr<gdal::Projection> projection_;  // Null if coordinates stay as they are.
  bool cuts_;
  std::uint64_t written_ = 0;
};

}  // namespace varve::datasets::output
