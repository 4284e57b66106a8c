#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "varve/datasets.h"

// Results as Arrow streams, and streams into a store: see docs/arrow.md. It needs no Arrow library.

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

/// The results of a query, with the columns `id`, `distance` if the query has one, the properties
/// and `geometry`. It reads all the results once, for the types of the columns, and throws as
/// `Reader::query` does. The batches are then built as they are asked for, on all cores.
///
/// The caller must release the stream, which sees one moment of the store and may outlive it.
[[nodiscard]] ArrowArrayStream to_arrow(const Snapshot& snapshot, const Query& query,
                                        const ArrowOptions& options = {});

/// The same for `pairs`, which are the result of `snapshot.join(input, join)`. The stored feature's
/// columns follow `input` and, if the inputs are features, `input_id`. The stream keeps the pairs
/// in memory, at about 20 bytes each.
[[nodiscard]] ArrowArrayStream to_arrow(const Snapshot& snapshot, Range<JoinPair> pairs,
                                        const JoinOptions& join, const ArrowOptions& options = {});

/// Features that are in memory, and what their columns cannot be told from.
struct FeatureTable {
  std::vector<Feature> features = {};
  bool is_planar = false;
  bool has_distances = false;  ///< If false, there is that column only if a feature has one.
  std::optional<std::vector<std::string>> columns = std::nullopt;  ///< As `Query::columns`.
};

[[nodiscard]] ArrowArrayStream to_arrow(FeatureTable table, const ArrowOptions& options = {});

/// Loads the rows of a stream as `ingest` does those of a file, all or none, and releases the
/// stream whether or not it succeeds. Throws `invalid_input` too if the stream reports an error.
IngestReport ingest_arrow(Database& database, ArrowArrayStream& stream,
                          const IngestOptions& options = {});

}  // namespace varve
