#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "spatial/query/records.h"
#include "varve/arrow.h"

// Arrow streams. A `RowReader` gives stored features a batch's worth at a time, without copying
// their bytes. to_arrow.cpp reads them once for the types of the columns (output/table.h), and
// again for the batches, which batches.h builds in `ColumnBuffer`s and c_structs.h hands out.
//
// In the other direction, arrow_source.h is the `FeatureSource` of an ingest. It reads values with
// slots.h, and turns them into JSON with cells.h and into outlines with geometries.h.

namespace varve::datasets::arrow {

/// What a row of a join has beside its stored feature.
struct JoinedRow {
  std::uint64_t input = 0;
  std::optional<core::Key> input_id = std::nullopt;
  bool is_input_id_number = false;
  bool is_matched = false;
};

/// The rows of one batch. Their bytes last as long as their reader.
struct Rows {
  std::vector<spatial::FoundRecord> found;
  std::vector<JoinedRow> joined;  ///< One for each row, or none at all.

  bool has_feature(std::size_t row) const { return joined.empty() || joined[row].is_matched; }

  /// Call it for each row in the first pass over the records, which the reader has barely touched.
  void prefetch_after(std::size_t row) const {
    constexpr std::size_t distance = 12;
    if (row + distance < found.size())
      core::prefetch(found[row + distance].record.stored_properties().substr(0, 1));
  }
};

/// Returns up to so many rows, and fewer if they are large; none at the end.
using RowReader = std::function<Rows(std::size_t most)>;

/// Makes readers, which all give the same rows.
using RowSource = std::function<RowReader()>;

RowSource rows_of(const Reader& store, const Query& query);

/// Reads all the pairs at once.
RowSource rows_of(const Reader& store, Range<JoinPair> pairs);

RowSource rows_of(std::vector<Feature> features);

}  // namespace varve::datasets::arrow
