#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "varve/datasets.h"

// Turns results into Arrow streams, and loads Arrow streams into a store: see docs/arrow.md. These
// functions are part of `varve::datasets`, and need no Arrow library.

// The structs of Arrow's C data and C stream interfaces, under the guards that its specification
// gives them, so that other libraries may define them too.
// NOLINTBEGIN(modernize-macro-to-enum)
extern "C" {

#ifndef ARROW_C_DATA_INTERFACE
#define ARROW_C_DATA_INTERFACE

#define ARROW_FLAG_DICTIONARY_ORDERED 1
#define ARROW_FLAG_NULLABLE 2
#define ARROW_FLAG_MAP_KEYS_SORTED 4

struct ArrowSchema {
  const char* format;
  const char* name;
  const char* metadata;
  std::int64_t flags;
  std::int64_t n_children;
  ArrowSchema** children;
  ArrowSchema* dictionary;
  void (*release)(ArrowSchema*);
  void* private_data;
};

struct ArrowArray {
  std::int64_t length;
  std::int64_t null_count;
  std::int64_t offset;
  std::int64_t n_buffers;
  std::int64_t n_children;
  const void** buffers;
  ArrowArray** children;
  ArrowArray* dictionary;
  void (*release)(ArrowArray*);
  void* private_data;
};

#endif

#ifndef ARROW_C_STREAM_INTERFACE
#define ARROW_C_STREAM_INTERFACE

struct ArrowArrayStream {
  int (*get_schema)(ArrowArrayStream*, ArrowSchema* out);
  int (*get_next)(ArrowArrayStream*, ArrowArray* out);
  const char* (*get_last_error)(ArrowArrayStream*);
  void (*release)(ArrowArrayStream*);
  void* private_data;
};

#endif
}
// NOLINTEND(modernize-macro-to-enum)

namespace varve {

struct ArrowOptions {
  /// The most rows of a batch. Large features and many columns make batches shorter.
  std::size_t batch_rows = 16384;

  /// Unless columns are chosen, this many of the most frequent properties get one. The others go to
  /// `other_properties`, as JSON.
  std::size_t max_columns = 1000;

  /// A column whose values are of several types is JSON, in which 5 and "5" differ, and not text.
  bool mixed_as_json = false;

  /// False leaves the geometry's column out.
  bool geometry = true;

  /// As `ExportOptions::crs`.
  std::string crs = {};

  /// Called often while `to_arrow` looks for the types, with the number of rows seen so far. If the
  /// callback throws, `to_arrow` rethrows the exception.
  std::function<void(std::uint64_t rows)> on_progress = {};
};

/// Returns the results of a query as a stream. The columns are `id`, `distance` if the query
/// measures one, the properties, and `geometry` as ISO WKB. The caller must release the stream,
/// which reads from the snapshot and may outlive both the snapshot and the store.
///
/// This call reads all the results once to choose the column types, unless the tag index tells
/// them, and throws as `Reader::query` does. Batches are then built on demand, a few ahead and on
/// all cores. A property's type is:
///
/// - `bool` for booleans, and `int64` for integers within 64 signed bits;
/// - `double` for other numbers, if no integer among them is beyond 2^53;
/// - `arrow.json` for lists and objects;
/// - `utf8` for strings, for a column with no values, and for any other mixture. In a mixture,
///   values that are not strings appear as JSON text.
///
/// Field metadata lets `ingest_arrow` restore the features. `varve:key` holds the property's key if
/// the column's name got a suffix, `varve:role` marks `distance` and `other_properties`, and
/// `varve:mixed` marks a mixture.
///
/// Reading the stream fails with `EBADMSG` for a damaged file, `EINVAL` for a geometry that cannot
/// be reprojected to `options.crs`, and `EOVERFLOW` for a geometry of over 2 GiB as WKB.
[[nodiscard]] ArrowArrayStream to_arrow(const Snapshot& snapshot, const Query& query,
                                        const ArrowOptions& options = {});

/// Returns a join's pairs as a stream. `pairs` must be the result of `snapshot.join(input, join)`.
/// The first columns are `input` and, if the inputs are features, `input_id`. The stored feature's
/// columns follow, and are null for an unmatched input. The stream keeps the pairs in memory, at
/// about 20 bytes each.
[[nodiscard]] ArrowArrayStream to_arrow(const Snapshot& snapshot, Range<JoinPair> pairs,
                                        const JoinOptions& join, const ArrowOptions& options = {});

/// Features in memory, with the facts about their columns that the features themselves do not show.
struct FeatureTable {
  std::vector<Feature> features = {};
  bool is_planar = false;
  bool has_distances = false;  ///< If false, there is that column only if a feature has one.
  std::optional<std::vector<std::string>> columns = std::nullopt;  ///< As `Query::columns`.
};

/// Returns features in memory as a stream, with the same columns and types as a query's stream.
[[nodiscard]] ArrowArrayStream to_arrow(FeatureTable table, const ArrowOptions& options = {});

/// Loads the rows of a stream atomically and in bounded memory, as `ingest` loads a file. The
/// stream may read from the same store. It is released whether or not the call succeeds.
///
/// The id comes from the column `id`, unless `id_property` or `new_ids` is set. A row without an id
/// gets a fresh one.
///
/// The geometry comes from a column that has a GeoArrow type (WKB, WKT, or a native encoding of one
/// geometry type) or that GeoParquet metadata lists, or from a binary column named `geometry`,
/// `geom`, `the_geom`, `wkb` or `wkb_geometry`. It is reprojected from the column's CRS. Without
/// such a column, coordinate columns are detected as in a CSV file.
///
/// The other columns become properties, without their nulls, NaN and infinities:
///
/// - Decimals keep their digits.
/// - Dates, times, timestamps and durations become ISO 8601 text, in UTC if they have a zone.
/// - Binary values become hexadecimal text, and `arrow.uuid` the usual text of a UUID.
/// - Lists, structs and maps become JSON lists and objects, and `arrow.json` the value that it
///   holds.
/// - Dictionaries, run-end encodings and views are converted as their values are.
/// - Further geometry columns become WKT.
///
/// In a stream from `to_arrow`, `distance` is left out, suffixes are removed from names, and the
/// members of `other_properties` become properties again. Properties come in column order, and a
/// number in a `double` column is written as a double.
///
/// Throws as `ingest` does, and `invalid_input` if the stream reports an error or has a union or
/// interval column.
IngestReport ingest_arrow(Database& database, ArrowArrayStream& stream,
                          const IngestOptions& options = {});

}  // namespace varve
