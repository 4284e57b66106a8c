#include <memory>
#include <numeric>
#include <utility>

#include "tools/python/native/conversions.h"
#include "tools/python/native/cursor.h"
#include "tools/python/native/frame_columns.h"
#include "tools/python/native/interruptible.h"
#include "tools/python/native/joins.h"
#include "tools/python/native/splitter.h"
#include "tools/python/native/streams.h"
#include "tools/python/native/without_gil.h"
#include "varve/export.h"

namespace varve::python {
namespace {

/// A store that is dropped unclosed waits for its merges, and other threads should not.
struct CloseWithoutGil {
  void operator()(Database* database) const {
    const GilRelease released;
    std::default_delete<Database>()(database);
  }
};
using OwnedDatabase = std::unique_ptr<Database, CloseWithoutGil>;

template <class Open>
OwnedDatabase opened(const Open& open) {
  return OwnedDatabase(without_gil([&] { return std::make_unique<Database>(open()); }).release());
}

void raise_in_python(std::exception_ptr failure) {
  try {
    if (failure) std::rethrow_exception(std::move(failure));
  } catch (const Error& error) {
    const py::object raised =
        py::module_::import("varve._errors")
            .attr("from_code")(static_cast<int>(error.code()), message_to_python(error.what()));
    PyErr_SetObject(py::type::handle_of(raised).ptr(), raised.ptr());
  } catch (const std::bad_alloc&) {
    PyErr_SetString(PyExc_MemoryError, "out of memory");
  }
}

Durability durability_of(bool is_synced) {
  return is_synced ? Durability::synced : Durability::logged;
}

/// Calls `add(id, point, text or nothing)` for each row, without the GIL. The caller has checked
/// the shapes: n ids, n rows of two or three doubles, and n texts or none.
template <class Add>
void for_each_point(const py::object& keys, const py::buffer& coordinates,
                    const py::tuple& properties, const Add& add) {
  const py::buffer_info rows = coordinates.request();
  const auto count = static_cast<std::size_t>(rows.shape.at(0));
  const auto width = static_cast<std::size_t>(rows.shape.at(1));
  std::vector<Id> ids;
  std::optional<py::buffer_info> numbers;
  if (py::isinstance<py::list>(keys)) {
    for (const py::handle key : keys) ids.push_back(id_from(key));
  } else {
    numbers = py::buffer(keys).request();
  }
  std::vector<std::string_view> texts;
  for (const py::handle text : properties) texts.push_back(text_from(text));

  const GilRelease released;
  for (std::size_t i = 0; i < count; ++i) {
    const double* const row = static_cast<const double*>(rows.ptr) + i * width;
    add(numbers ? Id(static_cast<const std::int64_t*>(numbers->ptr)[i]) : ids[i],
        Point{row[0], row[1], width > 2 ? std::optional(row[2]) : std::nullopt},
        texts.empty() ? std::nullopt : std::optional(texts[i]));
  }
}

void put_points(Database& database, const py::object& keys, const py::buffer& coordinates,
                const py::tuple& properties, bool is_synced) {
  WriteBatch batch;
  for_each_point(keys, coordinates, properties,
                 [&](const Id& id, const Point& point, std::optional<std::string_view> text) {
                   batch.put(id, point, text.value_or("{}"));
                 });
  without_gil([&] { database.write(batch, durability_of(is_synced)); });
}

py::list try_write(Database& database, WriteBatch& batch, bool is_synced) {
  // No other thread can reach it once it is out of its Python object.
  const WriteBatch own = std::exchange(batch, {});
  py::list applied;
  for (const bool one :
       without_gil([&] { return database.try_write(own, durability_of(is_synced)); }))
    applied.append(one);
  return applied;
}

py::list update_points(Database& database, const py::object& keys, const py::buffer& coordinates,
                       const py::tuple& properties, py::handle only_if, bool is_synced) {
  const std::string condition(text_from(only_if));
  WriteBatch batch;
  for_each_point(keys, coordinates, properties,
                 [&](const Id& id, const Point& point, std::optional<std::string_view> text) {
                   batch.update(id, {point, std::string(text.value_or("")), condition});
                 });
  return try_write(database, batch, is_synced);
}

/// `shapes` holds the new geometry, or nothing to keep the old one.
void add_update(WriteBatch& batch, py::handle key, const py::tuple& shapes, py::handle patch,
                py::handle only_if) {
  batch.update(id_from(key),
               {shapes.empty() ? std::nullopt : std::optional(geometry_from(shapes[0])),
                std::string(text_from(patch)), std::string(text_from(only_if))});
}

py::list ranking(const py::list& pairs) {
  std::vector<std::pair<double, Id>> keys;
  for (const py::handle pair : pairs)
    keys.emplace_back(pair[py::int_(0)].cast<double>(), id_from(pair[py::int_(1)]));
  std::vector<std::size_t> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  without_gil([&] {
    std::ranges::sort(order, [&](std::size_t a, std::size_t b) { return keys[a] < keys[b]; });
  });
  py::list positions;
  for (const std::size_t position : order) positions.append(position);
  return positions;
}

template <class Bound>
void bind_cursor(py::module_& module, const char* name) {
  py::class_<Bound>(module, name).def("take", [](Bound& cursor) {
    py::list lot;
    for (auto& result : without_gil([&] { return cursor.take(); }))
      lot.append(to_python(std::move(result)));
    return lot;
  });
}

py::list get_many(const Snapshot& reader, const py::list& keys) {
  std::vector<Id> ids;
  for (const py::handle key : keys) ids.push_back(id_from(key));
  std::vector<std::optional<Row>> rows(ids.size());
  without_gil([&] {
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (const std::optional<Feature> feature = reader.get(ids[i])) rows[i].emplace(*feature);
    }
  });
  py::list found;
  for (std::optional<Row>& row : rows) found.append(row ? to_python(std::move(*row)) : py::none());
  return found;
}

py::object tags_of(const Reader& reader, py::handle key, const py::dict& keywords) {
  const Query query = query_from(keywords);
  const auto text = key.is_none() ? std::nullopt : std::optional(text_from(key));
  return to_python(
      without_gil([&] { return text ? reader.tag_values(*text, query) : reader.tags(query); }));
}

py::object hints_about(const Reader& reader, py::handle filter) {
  const Query query{.filter = std::string(text_from(filter))};
  return to_python(without_gil([&] { return reader.hints(query); }));
}

py::tuple export_file(const Snapshot& snapshot, const py::dict& keywords, const std::string& path,
                      const py::dict& export_keywords) {
  const Query query = query_from(keywords);
  ExportOptions options = export_options_from(export_keywords);
  const ExportReport report = interruptibly([&](const auto& on_progress) {
    options.on_progress = on_progress;
    return export_features(snapshot, query, path, options);
  });
  return py::make_tuple(report.features, to_python(report.warnings));
}

void bind_reading(py::module_& module) {
  module.def("geojson_of_wkb", geojson_of_wkb);
  module.def("stream_of_rows", stream_of_rows);
  module.def("columns_of_stream", columns_of_stream);
  py::class_<LazyGeometry>(module, "LazyGeometry")
      .def("__str__", &LazyGeometry::to_geojson, py::call_guard<GilRelease>())
      .def("__reduce__", [](const LazyGeometry& geometry) {
        return py::make_tuple(py::type::of(py::str()), py::make_tuple(geometry.to_geojson()));
      });
  bind_cursor<Cursor<Id>>(module, "IdCursor");
  bind_cursor<Cursor<Feature, Row>>(module, "RowCursor");
  py::class_<Reader>(module, "Reader")
      .def("get",
           [](const Reader& reader, py::handle key) {
             const Id id = id_from(key);
             const std::optional<Feature> feature = without_gil([&] { return reader.get(id); });
             return feature ? to_python(Row(*feature)) : py::none();
           })
      .def("tags", tags_of)
      .def("hints", hints_about)
      .def("count",
           [](const Reader& reader, const py::dict& keywords) {
             const Query query = query_from(keywords);
             return without_gil([&] { return reader.count(query); });
           })
      .def("ids",
           [](const Reader& reader, const py::dict& keywords) {
             const Query query = query_from(keywords);
             return without_gil([&] { return std::make_unique<Cursor<Id>>(reader.ids(query)); });
           })
      .def("query", [](const Reader& reader, const py::dict& keywords) {
        const Query query = query_from(keywords);
        return without_gil(
            [&] { return std::make_unique<Cursor<Feature, Row>>(reader.query(query)); });
      });
  py::class_<Snapshot, Reader>(module, "Snapshot")
      .def("get_many", get_many)
      .def("join", join)
      .def("stream", stream_of_query)
      .def("stream_of_pairs", stream_of_pairs)
      .def("export", export_file);
}

void bind_batch(py::module_& module) {
  py::class_<WriteBatch>(module, "Batch")
      .def(py::init())
      .def("put",
           [](WriteBatch& batch, py::handle key, py::handle shape, py::handle properties) {
             batch.put(id_from(key), geometry_from(shape), text_from(properties));
           })
      .def("update", add_update)
      .def("put_if_absent",
           [](WriteBatch& batch, py::handle key, py::handle shape, py::handle properties) {
             batch.put_if_absent(id_from(key), geometry_from(shape), text_from(properties));
           })
      .def("erase_if",
           [](WriteBatch& batch, py::handle key, py::handle condition) {
             batch.erase_if(id_from(key), std::string(text_from(condition)));
           })
      .def("erase", [](WriteBatch& batch, py::handle key) { batch.erase(id_from(key)); });
}

py::object ingest_files(Database& database, py::handle paths, const py::dict& keywords) {
  const std::vector<std::filesystem::path> files = paths_from(paths);
  IngestOptions options = ingest_options_from(keywords);
  return to_python(interruptibly([&](const auto& on_progress) {
    options.on_progress = on_progress;
    return ingest(database, files, options);
  }));
}

py::object apply_files(Database& database, py::handle paths, const py::dict& keywords) {
  const std::vector<std::filesystem::path> files = paths_from(paths);
  ChangeOptions options = change_options_from(keywords);
  return to_python(interruptibly([&](const auto& on_progress) {
    options.on_progress = on_progress;
    return apply_changes(database, files, options);
  }));
}

void configure(Database& database, const py::dict& keywords) {
  const Options options = options_from(keywords, database.options());
  without_gil([&] { database.configure(options); });
}

void write_batch(Database& database, WriteBatch& batch, bool is_synced) {
  // No other thread can reach it once it is out of its Python object.
  const WriteBatch own = std::exchange(batch, {});
  without_gil([&] { database.write(own, durability_of(is_synced)); });
}

void add_index(Database& database, py::handle name, const py::dict& keywords, py::handle where) {
  const IndexDefinition index{std::string(text_from(name)), index_options_from(keywords),
                              conditions_from(where)};
  without_gil([&] { database.add_index(index); });
}

void drop_index(Database& database, py::handle name) {
  const std::string_view text = text_from(name);
  without_gil([&] { database.drop_index(text); });
}

void bind_database(py::module_& module) {
  const py::call_guard<GilRelease> released;
  py::class_<Database, Reader, OwnedDatabase>(module, "Database")
      .def("snapshot", &Database::snapshot)
      .def("write", write_batch)
      .def("try_write", try_write)
      .def("put_points", put_points)
      .def("update_points", update_points)
      .def("ingest", ingest_files)
      .def("ingest_stream", ingest_stream)
      .def("apply", apply_files)
      .def("delete",
           [](Database& database, const py::dict& keywords) {
             const Query query = query_from(keywords);
             return without_gil([&] { return database.erase_matching(query); });
           })
      .def("configure", configure)
      .def("planar", [](const Database& database) { return to_python(database.options().planar); })
      .def("stats",
           [](const Database& database) {
             return to_python(without_gil([&] { return database.stats(); }));
           })
      .def("osm_state", [](const Database& database) { return to_python(osm_state(database)); })
      .def("refresh", &Database::refresh, released)
      .def("release_mapped_pages", &Database::release_mapped_pages, released)
      .def("add_index", add_index)
      .def("drop_index", drop_index)
      .def("upgrade", &Database::upgrade, released)
      .def("compact", &Database::compact, released)
      .def(
          "backup", [](const Database& database, const std::string& to) { database.backup(to); },
          released)
      .def("close", &Database::close, released);

  module.def("create", [](const std::string& path, const py::dict& keywords) {
    const Options options = options_from(keywords);
    return opened([&] { return Database::create(path, options); });
  });
  module.def("check", [](const std::string& path) {
    return to_python(without_gil([&] { return check(path); }));
  });
  module.def("repair", [](const std::string& path, const std::string& into) {
    return to_python(without_gil([&] { return repair(path, into); }));
  });
  module.def("open", [](const std::string& path, bool is_read_only) {
    return opened(
        [&] { return is_read_only ? Database::open_read_only(path) : Database::open(path); });
  });
}

void bind_sharding(py::module_& module) {
  py::class_<Splitter>(module, "Splitter")
      .def(py::init<const Reader&, std::uint32_t, std::int64_t, std::int64_t>())
      .def("take", [](Splitter& splitter) {
        py::list pieces;
        for (const std::string& lines : without_gil([&] { return splitter.take(); }))
          pieces.append(py::bytes(lines));
        return pieces;
      });
  module.def("count_fresh_ids", [](const Reader& reader, std::int64_t after, std::int64_t last) {
    const FreshIdCount digest = without_gil([&] { return count_fresh_ids(reader, after, last); });
    return py::make_tuple(digest.count, digest.highest);
  });
  module.def("ranking", ranking);
  module.def("bounds", [](py::handle shape) { return to_python(geometry_from(shape).bounds()); });
  module.def("check_options",
             [](const py::dict& keywords) { options_from(keywords).normalized(); });
}

}  // namespace
}  // namespace varve::python

PYBIND11_MODULE(_native, module) {
  using namespace varve::python;
  py::register_local_exception_translator(raise_in_python);
  module.def("version", varve::version);
  module.def("to_wkt", [](py::handle shape) { return geometry_from(shape).to_wkt(); });
  bind_reading(module);
  bind_batch(module);
  bind_database(module);
  bind_sharding(module);
}
