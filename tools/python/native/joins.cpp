#include "tools/python/native/joins.h"

#include <array>
#include <cmath>
#include <deque>
#include <functional>
#include <utility>

#include "tools/python/native/interruptible.h"

namespace varve::python {
namespace {

template <class Number>
py::bytearray bytes_of(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

/// Ids as 64-bit integers for as long as all are. After that, as a list of ids and positions in it,
/// since a join repeats its ids and each Python object is dear.
class IdColumn {
 public:
  /// It remembers up to `recent` ids, by their hashes. One is enough if equal ids come together.
  explicit IdColumn(std::size_t recent) : recent_(recent) {}

  void add(const std::optional<Id>& id) {
    if (are_integers_) {
      if (const auto number = id && id->is_json_number() ? id->as_integer() : std::nullopt)
        return numbers_.push_back(*number);
      are_integers_ = false;
      for (std::int64_t& number : numbers_) number = position_of(Id(number));
    }
    numbers_.push_back(position_of(id));
  }

  py::tuple to_python() const {
    if (are_integers_) return py::make_tuple(bytes_of(numbers_), py::none());
    py::list ids;
    for (const std::optional<Id>& id : listed_)
      ids.append(id ? python::to_python(*id) : py::none());
    return py::make_tuple(bytes_of(numbers_), ids);
  }

 private:
  std::int64_t position_of(const std::optional<Id>& id) {
    std::size_t& position =
        recent_[recent_.size() == 1 ? 0 : std::hash<std::optional<Id>>()(id) % recent_.size()];
    if (position >= listed_.size() || listed_[position] != id) {
      position = listed_.size();
      listed_.push_back(id);
    }
    return static_cast<std::int64_t>(position);
  }

  bool are_integers_ = true;
  std::vector<std::int64_t> numbers_;
  std::deque<std::optional<Id>> listed_;
  std::vector<std::size_t> recent_;  // Positions in `listed_`.
};

struct Columns {
  void add(const JoinPair& pair) {
    numbers.push_back(pair.input);
    ids.add(pair.id);
    if (has_distances) distances.push_back(pair.distance.value_or(std::nan("")));
    if (pair.feature != nullptr) input_ids.add(pair.feature->id());
  }

  void add(const JoinCount& count) {
    numbers.push_back(count.count);
    if (count.feature != nullptr) input_ids.add(count.feature->id());
  }

  bool has_distances;
  std::vector<std::uint64_t> numbers = {};  // The positions of the inputs, or their counts.
  IdColumn ids{8192};
  IdColumn input_ids{1};
  std::vector<double> distances = {};
  std::vector<std::string> warnings = {};
};

/// Makes the input without the GIL, from what has been taken out of Python's objects.
using InputMaker = std::function<JoinInput(const std::function<void()>& stop_if_interrupted)>;

InputMaker points_from(const py::buffer_info& rows) {
  return [&rows](const auto& /*stop_if_interrupted*/) {
    const auto width = static_cast<std::size_t>(rows.shape.at(1));
    std::vector<Point> points(static_cast<std::size_t>(rows.shape.at(0)));
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double* const row = static_cast<const double*>(rows.ptr) + i * width;
      points[i] = {row[0], row[1]};
    }
    return points;
  };
}

InputMaker shapes_from(const py::list& shapes) {
  auto geometries = std::make_shared<std::vector<Geometry>>();
  for (const py::handle shape : shapes) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    try {
      geometries->push_back(geometry_from(shape));
    } catch (const Error& error) {
      throw Error(error.code(),
                  "input " + std::to_string(geometries->size()) + ": " + error.what());
    }
  }
  return [geometries](const auto& /*stop_if_interrupted*/) { return std::move(*geometries); };
}

InputMaker features_from(const py::tuple& source, const Snapshot& store, Columns& columns) {
  if (!py::isinstance<py::bytes>(source[0])) {
    Query query = query_from(source[1]);
    query.columns.emplace();
    return [other = source[0].cast<Snapshot>(), query](const auto& /*stop_if_interrupted*/) {
      return other.query(query);
    };
  }
  return [&, path = source[0].cast<std::string>(),
          given = ingest_options_from(source[1])](const auto& stop_if_interrupted) {
    IngestOptions options = given;
    options.on_progress = [&](const IngestProgress& /*progress*/) { stop_if_interrupted(); };
    return read_features(path, options, store.options(),
                         [&](std::string_view warning) { columns.warnings.emplace_back(warning); });
  };
}

}  // namespace

py::dict join(const Snapshot& store, py::handle input, const py::dict& keywords, bool counts) {
  const Query query = query_from(keywords);
  JoinOptions options{.predicate = query.predicate,
                      .radius = query.radius,
                      .nearest = query.nearest,
                      .where = query.where,
                      .filter = query.filter,
                      .types = query.types,
                      .index = query.index,
                      .keep_unmatched = keywords.contains("keep_unmatched") &&
                                        keywords["keep_unmatched"].cast<bool>(),
                      .limit = query.limit};
  Columns columns{query.radius || query.nearest};
  py::buffer_info rows;
  InputMaker make_input;
  if (py::isinstance<py::tuple>(input)) {
    make_input = features_from(input.cast<py::tuple>(), store, columns);
  } else if (py::isinstance<py::list>(input)) {
    make_input = shapes_from(input.cast<py::list>());
  } else {
    rows = input.cast<py::buffer>().request();
    make_input = points_from(rows);
  }

  interruptibly([&](const auto& on_progress) {
    options.on_progress = on_progress;
    JoinInput made = make_input([&] { on_progress(0); });
    if (counts) {
      for (const JoinCount& count : store.join_counts(std::move(made), options)) columns.add(count);
    } else {
      for (const JoinPair& pair : store.join(std::move(made), options)) columns.add(pair);
    }
  });
  using py::literals::operator""_a;
  return py::dict("numbers"_a = bytes_of(columns.numbers), "ids"_a = columns.ids.to_python(),
                  "input_ids"_a = columns.input_ids.to_python(),
                  "distances"_a = bytes_of(columns.distances),
                  "warnings"_a = to_python(columns.warnings));
}

}  // namespace varve::python
