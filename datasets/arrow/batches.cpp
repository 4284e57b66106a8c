#include "datasets/arrow/batches.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/base/process.h"
#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/geometry/geometry_codec.h"
#include "spatial/geometry/wkb.h"

namespace varve::datasets::arrow {
namespace {

/// Enough for the workers to end a round at about the same time. The upper limit bounds the memory.
std::size_t batches_per_round() { return std::min<std::size_t>(4 * core::parallel_workers(), 32); }

/// Builds one batch.
class BatchWriter {
 public:
  BatchWriter(const BatchPlan& plan, const Rows& rows)
      : plan_(plan), rows_(rows), size_(rows.found.size()) {}

  Batch write() {
    Batch batch{size_};
    if (plan_.number) batch.columns.push_back(numbers());
    std::vector<ColumnBuffer> columns = properties();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (is_left_out(i)) continue;
      write_own(columns[i], plan_.columns[i]);
      batch.columns.push_back(std::move(columns[i]));
    }
    if (plan_.has_geometry)
      batch.columns.push_back(plan_.project ? projected_geometries() : geometries());
    for (ColumnBuffer& column : batch.columns) column.finish();
    return batch;
  }

 private:
  bool is_left_out(std::size_t column) const {
    return column < plan_.are_left_out.size() && plan_.are_left_out[column];
  }

  std::vector<ColumnBuffer> properties() const {
    std::vector<ColumnBuffer> columns;
    columns.reserve(plan_.columns.size());
    for (const Column& column : plan_.columns)
      columns.emplace_back(column.type, is_left_out(columns.size()) ? 0 : size_);
    output::Table table(plan_.columns, plan_.rest);
    for (std::size_t row = 0; row < size_; ++row) {
      rows_.prefetch_after(row);
      table.spread(rows_.found[row].record.properties(), [&](std::size_t at, const auto& value) {
        const Column& column = plan_.columns[at];
        if (!is_left_out(at)) return columns[at].set(row, value, column);
        return value.kind == JsonMember::Kind::null ? output::Fit::exact
                                                    : output::typed(value, column).fit;
      });
    }
    return columns;
  }

  /// Fills a column that is not one of properties.
  void write_own(ColumnBuffer& buffer, const Column& column) {
    using enum Column::Role;
    if (column.role == property || column.role == rest) return;
    for (std::size_t row = 0; row < size_; ++row) {
      const spatial::FoundRecord& found = rows_.found[row];
      if (column.role == id) {
        if (rows_.has_feature(row))
          set_id(buffer, row, found.id, found.record.id_is_number(), column);
      } else if (column.role == distance) {
        if (found.distance) buffer.set_real(row, *found.distance);
      } else if (const JoinedRow& joined = rows_.joined[row]; column.role == input) {
        buffer.set_integer(row, static_cast<std::int64_t>(joined.input));
      } else if (joined.input_id) {
        set_id(buffer, row, *joined.input_id, joined.is_input_id_number, column);
      }
    }
  }

  void set_id(ColumnBuffer& buffer, std::size_t row, const core::Key& key, bool is_number,
              const Column& column) {
    if (column.type == Column::Type::text)
      return spatial::append_id_text(buffer.start_bytes(row), key);
    spatial::assign_id(id_, key);
    if (column.type != Column::Type::integer) {
      const auto kind = is_number ? JsonMember::Kind::number : JsonMember::Kind::string;
      buffer.set(row, {{}, kind, id_.to_string()}, column);
    } else if (const std::optional<std::int64_t> number = id_.as_integer()) {
      buffer.set_integer(row, *number);
    }
  }

  ColumnBuffer numbers() {
    ColumnBuffer buffer(Column::Type::integer, size_);
    for (std::size_t row = 0; row < size_; ++row) {
      spatial::assign_id(id_, rows_.found[row].id);
      buffer.set_integer(row, plan_.number(id_));
    }
    return buffer;
  }

  ColumnBuffer geometries() const {
    std::size_t size = 0;
    for (const spatial::FoundRecord& found : rows_.found)
      size += spatial::encoded_wkb_size(found.record.geometry());
    ColumnBuffer buffer(Column::Type::text, size_);
    char* const start = buffer.allocate(size);
    char* end = start;
    for (std::size_t row = 0; row < size_; ++row) {
      const std::string_view geometry = rows_.found[row].record.geometry();
      if (geometry.empty()) continue;
      buffer.start_allocated(row, static_cast<std::size_t>(end - start));
      end = spatial::write_encoded_wkb(geometry, end);
    }
    return buffer;
  }

  ColumnBuffer projected_geometries() const {
    ColumnBuffer buffer(Column::Type::text, size_);
    Outline outline;
    for (std::size_t row = 0; row < size_; ++row) {
      const spatial::FoundRecord& found = rows_.found[row];
      if (found.record.geometry().empty()) continue;
      outline = spatial::decode_geometry(found.record.geometry(), std::move(outline));
      project(outline, found.id);
      buffer.start_bytes(row) += spatial::write_wkb(outline);
    }
    return buffer;
  }

  void project(Outline& outline, const core::Key& id) const {
    try {
      plan_.project(outline.points);
    } catch (const Error& error) {
      throw Error(error.code(),
                  fmt::format("feature {}: {}", spatial::quoted(spatial::id_of(id)), error.what()));
    }
  }

  const BatchPlan& plan_;
  const Rows& rows_;
  std::size_t size_;
  Id id_;
};

}  // namespace

Rounds::Rounds(RowReader reader, std::size_t batch_rows, std::deque<Rows> read)
    : reader_(std::move(reader)), batch_rows_(batch_rows), read_(std::move(read)) {}

std::span<Rows> Rounds::coming() {
  if (!std::exchange(has_started_, true)) coming_ = read(2);
  return coming_;
}

void Rounds::run(const std::function<void(std::size_t)>& work) {
  std::vector<Rows> next;
  core::run_in_parallel(coming().size() + 1, [&](std::size_t /*worker*/, std::size_t task) {
    if (task == 0) {
      next = read(batches_per_round());
    } else {
      work(task - 1);
    }
  });
  coming_ = std::move(next);
}

std::vector<Rows> Rounds::read(std::size_t batches) {
  std::vector<Rows> round;
  for (; round.size() < batches && !read_.empty(); read_.pop_front())
    round.push_back(std::move(read_.front()));
  while (round.size() < batches) {
    Rows rows = reader_(batch_rows_);
    if (rows.found.empty()) break;
    round.push_back(std::move(rows));
  }
  return round;
}

std::size_t BatchPlan::batch_rows(std::size_t wanted) const {
  constexpr std::size_t max_cells = std::size_t{1} << 21;
  constexpr std::size_t min_rows = 256;
  return std::min(wanted, std::max(max_cells / (columns.size() + 1), min_rows));
}

std::optional<Batch> Batches::next() {
  if (built_.empty()) {
    const std::span<const Rows> rows = rounds_.coming();
    if (rows.empty()) return std::nullopt;
    std::deque<Batch> round(rows.size());
    rounds_.run([&](std::size_t at) { round[at] = BatchWriter(plan_, rows[at]).write(); });
    built_ = std::move(round);
  }
  Batch batch = std::move(built_.front());
  built_.pop_front();
  return batch;
}

}  // namespace varve::datasets::arrow
