#include "tools/python/native/streams.h"

#include <cmath>
#include <memory>
#include <utility>

#include "tools/python/native/capsules.h"
#include "tools/python/native/interruptible.h"

namespace varve::python {
namespace {

ArrowOptions arrow_options_from(const py::dict& keywords) {
  ArrowOptions options;
  const auto set = [&]<class Member>(const char* name, Member& member) {
    if (keywords.contains(name)) member = keywords[name].cast<Member>();
  };
  set("batch_rows", options.batch_rows);
  set("max_columns", options.max_columns);
  set("mixed_as_json", options.mixed_as_json);
  set("geometry", options.geometry);
  if (keywords.contains("crs")) options.crs = text_from(keywords["crs"]);
  return options;
}

/// Calls `make` with the options, without the GIL.
template <class Make>
py::capsule capsule_from(const py::dict& keywords, const Make& make) {
  ArrowOptions options = arrow_options_from(keywords);
  Releasing<ArrowArrayStream> stream = interruptibly([&](const auto& on_progress) {
    options.on_progress = on_progress;
    return releasing(make(options));
  });
  const PyCapsule_Destructor destroy = [](PyObject* capsule) {
    ReleaseStruct()(static_cast<ArrowArrayStream*>(PyCapsule_GetPointer(capsule, capsule_name)));
  };
  return py::capsule(stream.release(), capsule_name, destroy);
}

template <class Number>
std::span<const Number> numbers_in(py::handle bytes) {
  return {reinterpret_cast<const Number*>(PyByteArray_AsString(bytes.ptr())),
          py::len(bytes) / sizeof(Number)};
}

/// The ids of a join's result: see `IdColumn` in joins.cpp.
class JoinedIds {
 public:
  explicit JoinedIds(const py::tuple& column)
      : numbers_(numbers_in<std::int64_t>(column[0])), are_integers_(column[1].is_none()) {
    if (are_integers_) return;
    for (const py::handle key : column[1])
      listed_.push_back(key.is_none() ? std::nullopt : std::optional(id_from(key)));
  }

  bool empty() const { return numbers_.empty(); }

  std::optional<Id> operator[](std::size_t row) const {
    return are_integers_ ? Id(numbers_[row]) : listed_.at(static_cast<std::size_t>(numbers_[row]));
  }

 private:
  std::span<const std::int64_t> numbers_;
  bool are_integers_;
  std::vector<std::optional<Id>> listed_;
};

/// Gives the pairs of a join again. It needs the GIL only to be made, and `pairs` must outlive it.
class ReplayedPairs final : public detail::Source<JoinPair> {
 public:
  explicit ReplayedPairs(const py::dict& pairs)
      : inputs_(numbers_in<std::uint64_t>(pairs["numbers"])),
        distances_(numbers_in<double>(pairs["distances"])),
        ids_(pairs["ids"].cast<py::tuple>()),
        input_ids_(pairs["input_ids"].cast<py::tuple>()) {}

  std::span<const JoinPair> next() override {
    if (row_ == inputs_.size()) return {};
    const bool has_distance = !distances_.empty() && !std::isnan(distances_[row_]);
    pair_ = {inputs_[row_], nullptr, ids_[row_],
             has_distance ? std::optional(distances_[row_]) : std::nullopt};
    if (const std::optional<Id> id = input_ids_.empty() ? std::nullopt : input_ids_[row_]) {
      input_ = Feature(*id, {}, "null");
      pair_.feature = &input_;
    }
    ++row_;
    return {&pair_, 1};
  }

 private:
  std::span<const std::uint64_t> inputs_;
  std::span<const double> distances_;
  JoinedIds ids_;
  JoinedIds input_ids_;
  std::size_t row_ = 0;
  Feature input_;
  JoinPair pair_;
};

}  // namespace

py::capsule stream_of_query(const Snapshot& store, const py::dict& query, const py::dict& options) {
  const Query asked = query_from(query);
  return capsule_from(options,
                      [&](const ArrowOptions& own) { return to_arrow(store, asked, own); });
}

py::capsule stream_of_pairs(const Snapshot& store, const py::dict& pairs, const py::dict& query,
                            const py::dict& options) {
  const Query asked = query_from(query);
  const JoinOptions join{
      .radius = asked.radius, .nearest = asked.nearest, .columns = asked.columns};
  Range<JoinPair> range(std::make_unique<ReplayedPairs>(pairs));
  return capsule_from(options, [&](const ArrowOptions& own) {
    return to_arrow(store, std::move(range), join, own);
  });
}

py::capsule stream_of_rows(const py::list& rows, bool is_planar, const py::dict& query,
                           const py::dict& options) {
  FeatureTable table{.is_planar = is_planar,
                     .has_distances = query.contains("has_distances"),
                     .columns = query_from(query).columns};
  for (const py::handle handle : rows) {
    const auto row = handle.cast<py::tuple>();
    table.features.emplace_back(
        id_from(row[0]),
        py::isinstance<LazyGeometry>(row[1]) ? row[1].cast<const LazyGeometry&>().feature.geometry()
                                             : geometry_from(row[1]),
        std::string(text_from(row[2])),
        row[3].is_none() ? std::nullopt : std::optional(row[3].cast<double>()));
  }
  return capsule_from(options,
                      [&](const ArrowOptions& own) { return to_arrow(std::move(table), own); });
}

py::object ingest_stream(Database& database, py::handle capsule, const py::dict& keywords) {
  IngestOptions options = ingest_options_from(keywords);
  const Releasing<ArrowArrayStream> stream = stream_in(capsule);
  return to_python(interruptibly([&](const auto& on_progress) {
    options.on_progress = on_progress;
    return ingest_arrow(database, *stream, options);
  }));
}

}  // namespace varve::python
