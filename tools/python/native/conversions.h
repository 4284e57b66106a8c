#pragma once

#include <pybind11/pybind11.h>

#include <filesystem>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "varve/datasets.h"
#include "varve/export.h"
#include "varve/repair.h"
#include "varve/varve.h"

// Between the library's values and the plain ones that _native.pyi describes. All need the GIL.

namespace varve::python {

namespace py = pybind11;

/// A feature's geometry, which is written as GeoJSON only if Python asks for it.
struct LazyGeometry {
  std::string to_geojson() const;

  Feature feature;
};

/// A copy of a feature, which can be made without the GIL.
struct Row {
  explicit Row(const Feature& feature);

  Id id;
  std::variant<std::string, LazyGeometry> geometry;  ///< A point's text costs less than its copy.
  std::string properties;
  std::optional<double> distance;
};

/// Valid for as long as the `str` is.
std::string_view text_from(py::handle text);

Id id_from(py::handle key);
/// With the warnings.
py::tuple geojson_of_wkb(const py::bytes& bytes);

Geometry geometry_from(py::handle shape);
Box box_from(py::handle edges);
std::vector<Condition> conditions_from(py::handle pairs);
std::vector<std::filesystem::path> paths_from(py::handle paths);
Query query_from(const py::dict& keywords);
IndexOptions index_options_from(const py::dict& keywords, IndexOptions options = {});
Options options_from(const py::dict& keywords, Options options = {});
ExportOptions export_options_from(const py::dict& keywords);
IngestOptions ingest_options_from(const py::dict& keywords);
ChangeOptions change_options_from(const py::dict& keywords);

/// A message may quote bytes of a file that are not UTF-8.
py::object message_to_python(std::string_view message);

py::object to_python(const Id& id);
py::object to_python(Row&& row);
py::object to_python(const std::optional<Box>& box);
py::object to_python(const std::vector<std::string>& messages);
py::object to_python(const IngestReport& report);
py::object to_python(const std::vector<TagCount>& counts);
py::object to_python(const RepairReport& report);
py::object to_python(const Stats& stats);
py::object to_python(const std::optional<OsmState>& state);

}  // namespace varve::python
