#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/table/geometry_cells.h"
#include "datasets/text/json_members.h"

// A *record* is a row of a table as the valid text of a JSON object.

namespace varve::datasets {

/// Where records have their geometry.
struct RecordLayout {
  std::vector<std::string> names;
  GeometryColumns geometry;
  std::vector<std::string> warnings;
};

/// Decides by a table's first records. Returns nothing if no members hold a geometry, and throws an
/// error without a place if several may.
std::optional<RecordLayout> layout_of_records(std::span<const std::string> records,
                                              const ReadOptions& options);

/// Makes features of records. The members of the geometry and of the id are no properties.
class RecordParser {
 public:
  /// All three must outlive the parser.
  RecordParser(const RecordLayout& layout, const ReadOptions& options, BatchBuilder& builder)
      : layout_(layout),
        options_(options),
        builder_(builder),
        cells_(layout.geometry, layout.names) {}

  /// `system` counts unless the record names its own. Throws as `BatchBuilder::add` does.
  void add(Place place, std::string_view record, std::string_view system = {});

 private:
  const RecordLayout& layout_;
  const ReadOptions& options_;
  BatchBuilder& builder_;
  GeometryCells cells_;
  JsonMembers members_;
  std::string properties_;
};

}  // namespace varve::datasets
