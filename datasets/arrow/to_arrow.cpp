#include <algorithm>
#include <memory>
#include <mutex>
#include <utility>

#include "datasets/arrow/batches.h"
#include "datasets/output/selection.h"
#include "datasets/text/json_output.h"
#include "spatial/feature/id_keys.h"
#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"

namespace varve {
namespace datasets::arrow {
namespace {

/// A result of up to this many rows is not searched for a second time. They take about 100 bytes
/// each.
constexpr std::size_t max_kept_rows = std::size_t{1} << 19;

/// What a stream is made of.
struct Result {
  RowSource source;
  std::optional<std::vector<std::string>> keys;
  bool has_distances;
  bool is_planar;
  bool is_join = false;
  bool is_scan = false;  ///< Reading it again costs less than keeping its rows.

  /// The ids and the chosen properties are known to be strings, so their columns need no survey.
  bool is_all_text = false;
};

/// The types of the columns, as far as some rows tell.
struct RowSurvey {
  RowSurvey(const Result& result, const ArrowOptions& options)
      : columns(result.keys, options.max_columns == SIZE_MAX) {}

  void see(const Rows& rows) {
    const auto see_id = [](output::ColumnEvidence& ids, const core::Key& id, bool is_number) {
      ids.see_id(is_number, is_number && spatial::number_of(id, spatial::IdFamily::integer));
    };
    for (std::size_t row = 0; row < rows.found.size(); ++row) {
      rows.prefetch_after(row);
      if (!rows.has_feature(row)) continue;
      const spatial::FoundRecord& found = rows.found[row];
      see_id(columns.ids(), found.id, found.record.id_is_number());
      columns.see(found.record.properties());
    }
    for (const JoinedRow& joined : rows.joined) {
      if (joined.input_id) see_id(input_ids, *joined.input_id, joined.is_input_id_number);
    }
  }

  output::ColumnSurvey columns;
  output::ColumnEvidence input_ids;
};

/// Returns the rows too, unless they are many.
std::optional<std::deque<Rows>> survey_all(const RowReader& reader, const Result& result,
                                           const ArrowOptions& options, RowSurvey& survey) {
  std::optional<std::deque<Rows>> kept(std::in_place);
  std::uint64_t seen = 0;
  const auto read = [&](std::size_t most) { return reader(most); };
  for (Rounds rounds(read, options.batch_rows); !rounds.coming().empty();) {
    const std::span<Rows> rows = rounds.coming();
    std::deque<RowSurvey> parts;
    for (const Rows& part : rows) {
      parts.emplace_back(result, options);
      seen += part.found.size();
    }
    std::vector<Rows> done(rows.size());
    rounds.run([&](std::size_t at) {
      parts[at].see(rows[at]);
      done[at] = std::move(rows[at]);
    });
    for (const RowSurvey& part : parts) {
      survey.columns.add(part.columns);
      survey.input_ids.add(part.input_ids);
    }
    if (seen > (result.is_scan ? options.batch_rows : max_kept_rows)) kept.reset();
    if (kept) std::ranges::move(done, std::back_inserter(*kept));
    if (options.on_progress) options.on_progress(seen);
  }
  return kept;
}

std::vector<Column> columns_for(const RowSurvey& survey, const Result& result,
                                const ArrowOptions& options) {
  std::vector<Column> leading;
  if (result.is_join) leading.push_back({"input", Column::Type::integer, 0, Column::Role::input});
  if (survey.input_ids.uses() > 0)
    leading.push_back(survey.input_ids.column("input_id", Column::Role::input_id));
  std::vector<Column> columns = output::columns_of(
      survey.columns, result.has_distances,
      {result.keys ? SIZE_MAX : options.max_columns, {"geometry"}}, std::move(leading));
  for (Column& column : columns) {
    if (column.is_mixed && options.mixed_as_json) column.type = Column::Type::json;
  }
  return columns;
}

Field field_of(const Column& column) {
  Field field{column.name, "u"};
  if (column.type == Column::Type::boolean) field.format = "b";
  if (column.type == Column::Type::integer) field.format = "l";
  if (column.type == Column::Type::real) field.format = "g";
  if (column.type == Column::Type::json)
    field.metadata = {{extension_name, "arrow.json"}, {extension_metadata, ""}};
  if (column.is_mixed) field.metadata[mixed_mark] = "true";
  if (column.role == Column::Role::distance) field.metadata[role_mark] = "distance";
  if (column.role == Column::Role::rest) field.metadata[role_mark] = "rest";
  if (column.role == Column::Role::property && column.key != column.name)
    field.metadata[key_mark] = column.key;
  return field;
}

Field geometry_field(const std::string& crs, bool is_planar) {
  std::string about = "{";
  if (crs.starts_with('{') && !spatial::find_json_fault(crs)) {
    about += R"("crs_type":"projjson","crs":)" + crs;
  } else if (!crs.empty()) {
    append_json_string(about += R"("crs":)", crs);
  } else if (!is_planar) {
    about += R"("crs_type":"authority_code","crs":"EPSG:4326")";
  }
  return {"geometry", "z", {{extension_name, "geoarrow.wkb"}, {extension_metadata, about + '}'}}};
}

std::function<void(std::span<Point>)> projecting(const std::string& crs, bool is_planar) {
  std::shared_ptr<gdal::Projection> projection = output::projection_to(crs, is_planar);
  if (!projection) return nullptr;
  return [projection, mutex = std::make_shared<std::mutex>()](std::span<Point> points) {
    const std::scoped_lock lock(*mutex);
    projection->from_degrees(points);
  };
}

ArrowArrayStream stream_of(const Result& result, const ArrowOptions& options) {
  if (options.batch_rows == 0) spatial::throw_invalid_argument("`batch_rows` cannot be 0");
  if (!spatial::is_utf8(options.crs)) spatial::throw_invalid_argument("`crs` must be UTF-8");
  if (result.keys && !std::ranges::all_of(*result.keys, spatial::is_utf8))
    spatial::throw_invalid_argument("`columns` must be UTF-8");
  BatchPlan plan{.columns = {},
                 .has_geometry = options.geometry,
                 .project = projecting(options.crs, result.is_planar)};
  RowReader reader = result.source();
  RowSurvey survey(result, options);
  std::optional<std::deque<Rows>> kept =
      result.is_all_text ? std::deque<Rows>() : survey_all(reader, result, options, survey);
  plan.columns = columns_for(survey, result, options);

  std::vector<Field> fields;
  std::ranges::transform(plan.columns, std::back_inserter(fields), field_of);
  if (options.geometry) fields.push_back(geometry_field(options.crs, result.is_planar));

  const std::size_t batch_rows = plan.batch_rows(options.batch_rows);
  const auto is_too_long = [&](const Rows& rows) { return rows.found.size() > batch_rows; };
  Rounds rounds = !kept || std::ranges::any_of(*kept, is_too_long)
                      ? Rounds(result.source(), batch_rows)
                      : Rounds(std::move(reader), batch_rows, std::move(*kept));
  const auto batches = std::make_shared<Batches>(std::move(plan), std::move(rounds));
  return make_stream(std::move(fields), [batches] { return batches->next(); });
}

}  // namespace
}  // namespace datasets::arrow

ArrowArrayStream to_arrow(const Snapshot& snapshot, const Query& query,
                          const ArrowOptions& options) {
  const bool is_scan = !query.window && !query.geometry && !query.geometry_of && !query.near &&
                       query.where.empty() && query.filter.empty() && query.types.empty();
  // Asking the tag index costs in proportion to the store, and a survey to the result.
  const bool is_all_text = is_scan && !query.ids && !query.limit && query.columns &&
                           spatial::Records(snapshot).has_only_strings(*query.columns);
  return datasets::arrow::stream_of({.source = datasets::arrow::rows_of(snapshot, query),
                                     .keys = query.columns,
                                     .has_distances = query.near || query.radius || query.nearest,
                                     .is_planar = snapshot.options().planar.has_value(),
                                     .is_scan = is_scan,
                                     .is_all_text = is_all_text},
                                    options);
}

ArrowArrayStream to_arrow(const Snapshot& snapshot, Range<JoinPair> pairs, const JoinOptions& join,
                          const ArrowOptions& options) {
  return datasets::arrow::stream_of(
      {datasets::arrow::rows_of(snapshot, std::move(pairs)), join.columns,
       join.radius || join.nearest, snapshot.options().planar.has_value(), true},
      options);
}

ArrowArrayStream to_arrow(FeatureTable table, const ArrowOptions& options) {
  const bool has_distances =
      table.has_distances || std::ranges::any_of(table.features, [](const Feature& feature) {
        return feature.distance().has_value();
      });
  return datasets::arrow::stream_of({datasets::arrow::rows_of(std::move(table.features)),
                                     std::move(table.columns), has_distances, table.is_planar},
                                    options);
}

}  // namespace varve
