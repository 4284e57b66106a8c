#include "tools/python/native/conversions.h"

#include <array>
#include <functional>
#include <limits>
#include <utility>

namespace varve::python {
namespace {

using py::literals::operator""_a;

py::object owned(PyObject* object) {
  if (object == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(object);
}

double number_at(py::handle numbers, int position) {
  return owned(PySequence_GetItem(numbers.ptr(), position)).cast<double>();
}

Point point_from(py::handle numbers) {
  Point point{number_at(numbers, 0), number_at(numbers, 1)};
  if (py::len(numbers) > 2) point.z = number_at(numbers, 2);
  return point;
}

/// Any shape but a point becomes the query's geometry, which distances are then measured from.
void take_near(py::handle near, Query& query) {
  if (!py::isinstance<py::str>(near)) {
    query.near = point_from(near);
    return;
  }
  Geometry shape = geometry_from(near);
  if (!shape.bounds()) throw Error(ErrorCode::invalid_argument, "near cannot be empty");
  if (shape.type() == GeometryType::point) {
    query.near = shape.outline().points.front();
  } else if (query.window || query.geometry || query.geometry_of) {
    throw Error(ErrorCode::invalid_argument,
                "near must be a Point if the query has another shape; put that in filter, as in "
                "S_INTERSECTS(geom, POLYGON(...))");
  } else {
    query.geometry = std::move(shape);
    if (!query.radius) query.radius = std::numeric_limits<double>::infinity();
  }
}

Predicate predicate_from(py::handle name) {
  using enum Predicate;
  constexpr std::array<std::pair<std::string_view, Predicate>, 10> predicates = {{
      {"intersects", intersects},
      {"within", within},
      {"contains", contains},
      {"covers", covers},
      {"covered_by", covered_by},
      {"touches", touches},
      {"crosses", crosses},
      {"overlaps", overlaps},
      {"equals", equals},
      {"envelope", envelope},
  }};
  const std::string_view text = text_from(name);
  for (const auto& [known, predicate] : predicates) {
    if (known == text) return predicate;
  }
  std::string message = "there is no predicate '" + std::string(text) + "'; there are";
  for (const auto& [known, predicate] : predicates)
    message.append(predicate == intersects ? " " : ", ").append(known);
  throw Error(ErrorCode::invalid_argument, message);
}

std::vector<std::string> texts_from(py::handle texts) {
  std::vector<std::string> all;
  for (const py::handle text : texts) all.emplace_back(text_from(text));
  return all;
}

/// From their positions in `GeometryKind`.
std::vector<GeometryKind> kinds_from(py::handle positions) {
  std::vector<GeometryKind> kinds;
  for (const py::handle position : positions)
    kinds.push_back(static_cast<GeometryKind>(position.cast<int>()));
  return kinds;
}

/// A call has few keywords, so comparing each is quicker than making a `str` to look up.
template <class Member, class Convert>
void take(const py::dict& keywords, const char* name, Member& member, Convert convert) {
  for (const auto& [key, value] : keywords) {
    if (PyUnicode_CompareWithASCIIString(key.ptr(), name) == 0) member = convert(value);
  }
}

template <class Value>
Value as(py::handle value) {
  return value.cast<Value>();
}

/// A path as bytes, a shape as text, or the edges of a box.
Geometry region_from(py::handle region) {
  if (py::isinstance<py::bytes>(region)) return read_shape(as<std::string>(region));
  return py::isinstance<py::str>(region) ? geometry_from(region)
                                         : Geometry::from_box(box_from(region));
}

py::object optional_text(const std::optional<std::string>& text) {
  return text ? py::cast(*text) : py::none();
}

py::dict tree_to_python(const TreeStats& tree) {
  py::list runs;
  for (const RunStats& run : tree.runs) {
    runs.append(py::dict("level"_a = run.level, "components"_a = run.components,
                         "entries"_a = run.entries, "bytes"_a = run.bytes));
  }
  return py::dict("policy"_a = tree.policy, "choices"_a = tree.choices, "flushes"_a = tree.flushes,
                  "merges"_a = tree.merges, "write_amplification"_a = tree.write_amplification,
                  "live_bytes"_a = tree.live_bytes, "dead_bytes"_a = tree.dead_bytes,
                  "runs"_a = runs);
}

py::dict index_to_python(const IndexStats& index) {
  py::list where;
  for (const auto& [key, value] : index.where)
    where.append(py::dict("key"_a = key, "value"_a = optional_text(value)));
  py::dict all = tree_to_python(index);
  all["name"] = index.name;
  all["comparator"] = index.comparator;
  all["partitioner"] = index.partitioner;
  all["maintenance"] = index.maintenance;
  all["structure"] = index.structure;
  all["where"] = where;
  return all;
}

}  // namespace

py::tuple geojson_of_wkb(const py::bytes& bytes) {
  std::vector<std::string> warnings;
  const Geometry geometry = Geometry::from_wkb(
      std::string_view(bytes), [&](std::string_view one) { warnings.emplace_back(one); });
  return py::make_tuple(to_geojson(geometry), to_python(warnings));
}

std::string LazyGeometry::to_geojson() const { return varve::to_geojson(feature.geometry()); }

Row::Row(const Feature& feature)
    : id(feature.id()), properties(feature.properties()), distance(feature.distance()) {
  if (feature.geometry().type() == GeometryType::point) {
    geometry = varve::to_geojson(feature.geometry());
  } else {
    geometry = LazyGeometry{feature};
  }
}

std::string_view text_from(py::handle text) {
  Py_ssize_t size = 0;
  const char* const bytes = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
  if (bytes != nullptr) return {bytes, static_cast<std::size_t>(size)};
  if (PyErr_ExceptionMatches(PyExc_UnicodeEncodeError) == 0) throw py::error_already_set();
  const py::error_already_set failure;
  throw Error(ErrorCode::invalid_argument,
              "text is not valid Unicode: " + std::string(py::str(failure.value())));
}

Id id_from(py::handle key) {
  if (py::isinstance<py::str>(key)) return text_from(key);
  if (py::isinstance<py::bytes>(key)) return Id::from_json_number(key.cast<std::string_view>());
  int overflow = 0;
  const std::int64_t number = PyLong_AsLongLongAndOverflow(key.ptr(), &overflow);
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  return overflow == 0 ? Id(number) : Id::from_json_number(text_from(py::str(key)));
}

Geometry geometry_from(py::handle shape) {
  if (shape.is_none()) return {};
  if (!py::isinstance<py::str>(shape)) return point_from(shape);
  const std::string_view text = text_from(shape);
  std::vector<std::string> warnings;
  Geometry geometry = parse_shape(text, [&](std::string_view one) { warnings.emplace_back(one); });
  for (const std::string& warning : warnings)
    py::module_::import("warnings").attr("warn")(message_to_python(warning));
  return geometry;
}

Box box_from(py::handle edges) {
  return {number_at(edges, 0), number_at(edges, 1), number_at(edges, 2), number_at(edges, 3)};
}

std::vector<Condition> conditions_from(py::handle pairs) {
  std::vector<Condition> conditions;
  for (const py::handle pair : pairs) {
    const py::object value = pair[py::int_(1)];
    conditions.push_back({std::string(text_from(pair[py::int_(0)]))});
    if (!value.is_none()) conditions.back().value = text_from(value);
  }
  return conditions;
}

std::vector<std::filesystem::path> paths_from(py::handle paths) {
  std::vector<std::filesystem::path> all;
  for (const py::handle path : paths) all.emplace_back(path.cast<std::string>());
  return all;
}

Query query_from(const py::dict& keywords) {
  Query query;
  take(keywords, "bbox", query.window, box_from);
  take(keywords, "geometry", query.geometry, geometry_from);
  take(keywords, "predicate", query.predicate, predicate_from);
  take(keywords, "radius", query.radius, as<double>);
  take(keywords, "nearest", query.nearest, as<std::uint64_t>);
  take(keywords, "limit", query.limit, as<std::uint64_t>);
  take(keywords, "where", query.where, conditions_from);
  take(keywords, "index", query.index, text_from);
  take(keywords, "filter", query.filter, text_from);
  take(keywords, "type", query.types, kinds_from);
  take(keywords, "columns", query.columns, texts_from);
  take(keywords, "geometry_of", query.geometry_of, id_from);
  py::handle near;
  take(keywords, "near", near, std::identity());
  if (near) take_near(near, query);
  return query;
}

IndexOptions index_options_from(const py::dict& keywords, IndexOptions options) {
  take(keywords, "policy", options.policy, text_from);
  take(keywords, "comparator", options.comparator, text_from);
  take(keywords, "partitioner", options.partitioner, text_from);
  take(keywords, "maintenance", options.maintenance, text_from);
  take(keywords, "structure", options.structure, text_from);
  return options;
}

Options options_from(const py::dict& keywords, Options options) {
  options.index = index_options_from(keywords, options.index);
  take(keywords, "memory", options.memory, as<std::uint64_t>);
  take(keywords, "planar", options.planar, box_from);
  take(keywords, "primary_policy", options.primary_policy, text_from);
  take(keywords, "primary_partitioner", options.primary_partitioner, text_from);
  take(keywords, "scheduler", options.scheduler, text_from);
  take(keywords, "component_limit", options.component_limit, text_from);
  take(keywords, "io_rate", options.io_rate, as<std::uint64_t>);
  take(keywords, "tag_index", options.tag_index, as<bool>);
  take(keywords, "max_dead_percent", options.max_dead_percent, [](py::handle value) {
    return static_cast<std::uint32_t>(
        std::min<std::uint64_t>(as<std::uint64_t>(value), UINT32_MAX));
  });
  return options;
}

IngestOptions ingest_options_from(const py::dict& keywords) {
  IngestOptions options;
  take(keywords, "format", options.format, text_from);
  take(keywords, "crs", options.crs, text_from);
  take(keywords, "layer", options.layers, texts_from);
  take(keywords, "all_layers", options.all_layers, as<bool>);
  take(keywords, "bbox", options.bbox, box_from);
  take(keywords, "where", options.where, conditions_from);
  take(keywords, "filter", options.filter, text_from);
  take(keywords, "type", options.types, kinds_from);
  take(keywords, "encoding", options.encoding, text_from);
  take(keywords, "id_property", options.id_property, text_from);
  take(keywords, "new_ids", options.new_ids, as<bool>);
  take(keywords, "skip_invalid", options.skip_invalid, as<bool>);
  take(keywords, "all_nodes", options.all_nodes, as<bool>);
  take(keywords, "keep_incomplete", options.keep_incomplete, as<bool>);
  take(keywords, "updatable", options.updatable, as<bool>);
  take(keywords, "x_column", options.csv.x_column, text_from);
  take(keywords, "y_column", options.csv.y_column, text_from);
  take(keywords, "wkt_column", options.csv.wkt_column, text_from);
  take(keywords, "separator", options.csv.separator, as<char>);
  take(keywords, "replace", options.replace, as<bool>);
  take(keywords, "region", options.region_shape, region_from);
  return options;
}

ChangeOptions change_options_from(const py::dict& keywords) {
  ChangeOptions options;
  take(keywords, "bbox", options.region, box_from);
  take(keywords, "region", options.region_shape, region_from);
  take(keywords, "strict", options.strict, as<bool>);
  take(keywords, "dry_run", options.dry_run, as<bool>);
  take(keywords, "changes", options.changes, as<std::string>);
  return options;
}

ExportOptions export_options_from(const py::dict& keywords) {
  ExportOptions options;
  take(keywords, "format", options.format, text_from);
  take(keywords, "layer", options.layer, text_from);
  take(keywords, "crs", options.crs, text_from);
  take(keywords, "add_layer", options.add_layer, as<bool>);
  take(keywords, "rfc7946", options.rfc7946, as<bool>);
  take(keywords, "background", options.background, as<bool>);
  return options;
}

py::object message_to_python(std::string_view message) {
  return owned(PyUnicode_DecodeUTF8(message.data(), std::ssize(message), "backslashreplace"));
}

py::object to_python(const Id& id) {
  if (!id.is_json_number()) return py::str(id.to_string());
  if (const std::optional<std::int64_t> number = id.as_integer()) return py::int_(*number);
  return py::bytes(id.to_string());
}

py::object to_python(Row&& row) {
  const py::object geometry =
      std::visit([](auto&& form) { return py::cast(std::forward<decltype(form)>(form)); },
                 std::move(row.geometry));
  return py::make_tuple(to_python(row.id), geometry, row.properties,
                        row.distance ? py::cast(*row.distance) : py::none());
}

py::object to_python(const std::optional<Box>& box) {
  if (!box) return py::none();
  return py::make_tuple(box->west, box->south, box->east, box->north);
}

py::object to_python(const std::vector<std::string>& messages) {
  py::list all;
  for (const std::string& message : messages) all.append(message_to_python(message));
  return all;
}

py::object to_python(const IngestReport& report) {
  py::dict skipped;
  for (const auto& [reason, count] : report.skipped) skipped[py::str(reason)] = count;
  return py::dict("inserted"_a = report.inserted, "replaced"_a = report.replaced,
                  "deleted"_a = report.deleted, "skipped"_a = skipped,
                  "warnings"_a = to_python(report.warnings), "seconds"_a = report.seconds,
                  "overwritten"_a = report.overwritten);
}

py::object to_python(const std::vector<TagCount>& counts) {
  py::dict all;
  for (const auto& [text, count] : counts) all[py::str(text)] = count;
  return all;
}

py::object to_python(const RepairReport& report) {
  return py::dict("faults"_a = to_python(report.faults), "rebuilt"_a = to_python(report.rebuilt),
                  "new_store"_a = report.new_store
                                      ? py::object(py::bytes(report.new_store->native()))
                                      : py::none(),
                  "saved"_a = report.saved, "losses"_a = to_python(report.losses));
}

py::object to_python(const Stats& stats) {
  py::list indexes;
  for (const IndexStats& index : stats.indexes) indexes.append(index_to_python(index));
  return py::dict("features"_a = stats.features, "bytes"_a = stats.bytes,
                  "extent"_a = to_python(stats.extent), "format_version"_a = stats.format_version,
                  "live_bytes"_a = stats.live_bytes, "dead_bytes"_a = stats.dead_bytes,
                  "tag_index"_a = stats.tag_index, "stall_seconds"_a = stats.stall_seconds,
                  "primary"_a = tree_to_python(stats.primary), "indexes"_a = indexes);
}

py::object to_python(const std::optional<OsmState>& state) {
  if (!state) return py::none();
  return py::dict(
      "timestamp"_a = state->timestamp.empty() ? py::none() : message_to_python(state->timestamp),
      "sequence"_a = state->sequence ? py::cast(*state->sequence) : py::none());
}

}  // namespace varve::python
