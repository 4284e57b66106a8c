#include "datasets/arrow/arrow_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>

#include "datasets/arrow/cells.h"
#include "datasets/arrow/geometries.h"
#include "datasets/table/number_cells.h"
#include "datasets/table/record_parser.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_output.h"
#include "datasets/text/json_view.h"
#include "datasets/text/property_names.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

namespace varve::datasets::arrow {
namespace {

/// About as much work as `task_bytes` of a file.
constexpr std::int64_t rows_per_task = 2048;

/// How many rows are searched for coordinates, if no column is one of geometries.
constexpr std::int64_t max_head_rows = 100;

/// What becomes of one column.
struct ColumnUse {
  enum class As : std::uint8_t { property, members, id, geometry, nothing };

  As as = As::property;
  std::string key = {};  ///< As JSON, with its colon.
  std::optional<GeometryColumn> geometries = std::nullopt;
};

/// Turns the rows of one task into features.
class StreamRow {
 public:
  StreamRow(const std::vector<ColumnUse>& uses, const ReadOptions& options)
      : builder(stream_name, options), uses_(uses) {}

  /// Sets the members below.
  void parse(const Slot& row) {
    id.reset();
    outline.parts.clear();
    outline.points.clear();
    properties = '{';
    for (std::size_t i = 0; i < uses_.size(); ++i) {
      try {
        if (uses_[i].as != ColumnUse::As::nothing) take(uses_[i], row.member(i));
      } catch (const Error& error) {
        throw Error(error.code(),
                    fmt::format("the column '{}': {}",
                                spatial::excerpt(row.type().children[i].name), error.what()));
      }
    }
    properties += '}';
  }

  BatchBuilder builder;
  std::optional<Id> id;
  Outline outline;
  std::string system;
  std::string properties;

 private:
  void take(const ColumnUse& use, const Slot& value) {
    using As = ColumnUse::As;
    const auto warn = [this](std::string_view warning) { builder.warn(std::string(warning)); };
    if (use.as == As::geometry && use.geometries) {
      system = use.geometries->read(value, outline, warn);
      return;
    }
    if (value.is_null()) return;
    cell_.clear();
    if (use.geometries) {
      Outline other;
      use.geometries->read(value, other, warn);
      append_json_string(cell_, Geometry(other).to_wkt());
    } else {
      append_cell(cell_, value);
    }
    if (cell_ == "null" && value.type().kind == Type::Kind::real) return;  // pandas' gap is NaN.
    if (use.as == As::id) return take_id();
    const bool is_spread = use.as == As::members && cell_.starts_with('{');
    if (is_spread && cell_ == "{}") return;
    if (properties.size() > 1) properties += ',';
    if (is_spread) {
      properties.append(cell_, 1, cell_.size() - 2);
    } else {
      properties.append(use.key).append(cell_);
    }
  }

  void take_id() {
    if (cell_.starts_with('"')) {
      id = Id(JsonView(cell_).text());
    } else {
      id = Id::from_json_number(whole_part_of_float(cell_).value_or(cell_));
    }
  }

  const std::vector<ColumnUse>& uses_;
  std::string cell_;
};

class ArrowSource final : public FeatureSource {
 public:
  ArrowSource(ArrowArrayStream& stream, const ReadOptions& options)
      : stream_(stream), options_(options), schema_(read_schema()) {
    name_columns();
    const bool names_coordinates = !options.csv.x_column.empty() || !options.csv.wkt_column.empty();
    const bool has_geometries = !names_coordinates && choose_geometry();
    if (!has_geometries && read_batch()) find_table();
    if (!table_) choose_id();
  }

  Task next() override {
    if (!read_batch()) return nullptr;
    const std::int64_t first = std::exchange(row_, std::min(row_ + rows_per_task, batch_->length));
    const std::uint64_t before =
        std::exchange(count_, count_ + static_cast<std::uint64_t>(row_ - first));
    return [this, batch = batch_, first, end = row_, before] {
      return build(*batch, first, end, before);
    };
  }

  std::uint64_t bytes_read() const override { return 0; }
  std::vector<std::string> warnings() const override { return warnings_; }

 private:
  void check(int status) const {
    if (status == 0) return;
    const char* const message = stream_.get_last_error(&stream_);
    throw_invalid_input(stream_name,
                        fmt::format("it failed after {} rows: {}", count_,
                                    message != nullptr ? std::string(message)
                                                       : std::generic_category().message(status)));
  }

  /// Runs a step whose errors have no place.
  template <class Step>
  static auto placed(const Step& step) {
    try {
      return step();
    } catch (const Error& error) {
      throw_invalid_input(stream_name, error.what());
    }
  }

  Type read_schema() const {
    Owned<ArrowSchema> schema;
    check(stream_.get_schema(&stream_, &schema));
    Type type = placed([&] { return Type(schema); });
    if (type.kind != Type::Kind::structure)
      throw_invalid_input(stream_name, "it is one column, and not a table");
    return type;
  }

  /// Returns false at the end, and otherwise has a batch with rows left.
  bool read_batch() {
    while (!has_ended_ && (!batch_ || row_ >= batch_->length)) {
      auto batch = std::make_shared<Owned<ArrowArray>>();
      check(stream_.get_next(&stream_, batch.get()));
      has_ended_ = batch->release == nullptr;
      if (!has_ended_) placed([&] { check_shape(schema_, *batch); });
      batch_ = std::move(batch);
      row_ = 0;
    }
    return !has_ended_;
  }

  void name_columns() {
    std::vector<std::string> names;
    names.reserve(schema_.children.size());
    for (const Type& column : schema_.children) names.push_back(column.name);
    names = distinct_names(std::move(names));
    for (const Type& column : schema_.children) {
      const auto marked = column.metadata.find(key_mark);
      ColumnUse use{.geometries = placed([&] { return GeometryColumn::of(column, schema_); })};
      append_json_string(use.key,
                         marked != column.metadata.end() ? marked->second : names[uses_.size()]);
      use.key += ':';
      const std::string_view role = value_in(column.metadata, role_mark);
      if (role == "distance") use.as = ColumnUse::As::nothing;
      if (role == "rest") use.as = ColumnUse::As::members;
      uses_.push_back(std::move(use));
    }
  }

  bool choose_geometry() {
    ColumnUse* chosen = nullptr;
    bool has_curved_edges = false;
    for (ColumnUse& use : uses_) {
      if (!use.geometries || (chosen != nullptr && !use.geometries->is_primary())) continue;
      chosen = &use;
      has_curved_edges = use.geometries->has_curved_edges();
    }
    if (chosen == nullptr) return false;
    chosen->as = ColumnUse::As::geometry;
    if (has_curved_edges)
      warnings_.emplace_back("its edges follow the globe, but were taken as straight in degrees");
    return true;
  }

  void choose_id() {
    if (options_.new_ids || !options_.id_property.empty()) return;
    for (std::size_t i = 0; i < uses_.size(); ++i) {
      const Type& column = schema_.children[i];
      if (!spatial::equal_in_any_case(column.name, "id") || !column.children.empty()) continue;
      uses_[i].as = ColumnUse::As::id;
      return;
    }
  }

  void find_table() {
    std::vector<std::string> records;
    StreamRow parser(uses_, options_);
    for (std::int64_t row = 0; row < std::min(batch_->length, max_head_rows); ++row) {
      try {
        parser.parse({schema_, *batch_, row});
        records.push_back(parser.properties);
      } catch (const Error&) {
        continue;  // Its task will report it, with its place.
      }
    }
    // A column counts even if its first rows are all null.
    std::string gaps = "{";
    for (const ColumnUse& use : uses_)
      gaps.append(gaps.size() > 1 ? "," : "").append(use.key) += "null";
    records.insert(records.begin(), gaps + '}');
    table_ = placed([&] { return layout_of_records(records, options_); });
    if (table_) {
      warnings_ = table_->warnings;
    } else {
      warnings_.emplace_back("no column has geometries or coordinates, so the features have none");
    }
  }

  FeatureBatch build(const ArrowArray& batch, std::int64_t first, std::int64_t end,
                     std::uint64_t before) const {
    StreamRow parser(uses_, options_);
    std::optional<RecordParser> table;
    if (table_) table.emplace(*table_, options_, parser.builder);
    Place place{.feature = before};
    for (std::int64_t row = first; row < end; ++row) {
      ++place.feature;
      try {
        parser.parse({schema_, batch, row});
        if (table) {
          table->add(place, parser.properties);
        } else {
          parser.builder.add(place, parser.id, parser.outline, parser.properties, parser.system);
        }
      } catch (const Error& error) {
        parser.builder.refuse(place, error);
      }
    }
    return parser.builder.finish();
  }

  ArrowArrayStream& stream_;
  const ReadOptions& options_;
  std::uint64_t count_ = 0;  // Of the rows that tasks have been made for.
  Type schema_;
  std::vector<ColumnUse> uses_;
  std::optional<RecordLayout> table_;  // Set if plain columns hold the geometry.
  std::vector<std::string> warnings_;

  std::shared_ptr<const Owned<ArrowArray>> batch_;
  std::int64_t row_ = 0;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<FeatureSource> open_stream(ArrowArrayStream& stream, const ReadOptions& options) {
  return std::make_unique<ArrowSource>(stream, options);
}

}  // namespace varve::datasets::arrow
