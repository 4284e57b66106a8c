#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

#include "core/base/coding.h"
#include "tools/peers/common/postgres.h"
#include "tools/peers/contender.h"

namespace varve::peers {
namespace {

using Result = Postgres::Result;

template <class T>
T field_of(const Result& result, int row, int column) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, PQgetvalue(result.get(), row, column), sizeof bits);
  return std::bit_cast<T>(__builtin_bswap64(bits));
}

/// A row of a binary `COPY`, with its point as little-endian WKB.
void put_row(std::string& out, const Record& record) {
  constexpr std::string_view point_type("\1\1\0\0\0", 5);
  put_big_endian(out, std::int16_t{3});
  put_big_endian(out, std::int32_t{sizeof record.id});
  put_big_endian(out, record.id);
  put_big_endian(out, std::int32_t{point_type.size() + sizeof(Position)});
  out += point_type;
  core::put_fixed(out, Position{record.x, record.y});
  put_big_endian(out, static_cast<std::int32_t>(record.properties.size()));
  out += record.properties;
}

/// `&&` compares floats, so the coordinates are tested too. That is quicker than `ST_Intersects`.
std::string in_window(std::string_view what) {
  return fmt::format(
      "SELECT {} FROM records WHERE place && ST_MakeEnvelope($1, $2, $3, $4)"
      " AND ST_X(place) BETWEEN $1 AND $3 AND ST_Y(place) BETWEEN $2 AND $4",
      what);
}

std::uint64_t sum_of_first_column(const Result& result) {
  std::uint64_t sum = 0;
  for (int row = 0; row < PQntuples(result.get()); ++row)
    sum += field_of<std::uint64_t>(result, row, 0);
  return sum;
}

/// A connection of its own. Its nearest are by degrees, which is less work than by metres.
class PostgisReader final : public FleetReader {
 public:
  PostgisReader() {
    server_.prepare("ids", in_window("id"));
    server_.prepare("nearest",
                    "SELECT id FROM records ORDER BY place <-> ST_Point($1, $2) LIMIT $3");
  }

  std::uint64_t sum_of_ids(const Box& window) override {
    return sum_of_first_column(server_.ask("ids", window));
  }

  std::vector<std::int64_t> nearest(const Point& origin, unsigned count) override {
    std::vector<std::string> parameters(3);
    put_big_endian(parameters[0], origin.x);
    put_big_endian(parameters[1], origin.y);
    put_big_endian(parameters[2], std::int64_t{count});
    const Result result = server_.execute("nearest", parameters);
    std::vector<std::int64_t> ids(static_cast<std::size_t>(PQntuples(result.get())));
    for (std::size_t row = 0; row < ids.size(); ++row)
      ids[row] = field_of<std::int64_t>(result, static_cast<int>(row), 0);
    return ids;
  }

 private:
  Postgres server_;
};

/// A table that is filled by a binary `COPY` and then gets its primary key and a GiST index.
/// Statements are prepared, and their parameters and results are binary.
class Postgis final : public Contender {
 public:
  Postgis() { server_.run("DROP TABLE IF EXISTS records"); }

  Abilities abilities() const override { return {.reopens = false, .shares_threads = false}; }

  void load(const Workload& workload) override {
    server_.run("BEGIN; CREATE TABLE records (id bigint, place geometry(Point), properties text)");
    server_.run("COPY records FROM STDIN (FORMAT binary, FREEZE)");
    server_.send({"PGCOPY\n\377\r\n\0\0\0\0\0\0\0\0\0", 19});
    workload.load([&](std::span<const Record> records) {
      std::string rows;
      for (const Record& record : records) put_row(rows, record);
      server_.send(rows);
    });
    server_.send("\377\377");
    server_.end_copy();
    server_.run(
        "ALTER TABLE records ADD PRIMARY KEY (id); CREATE INDEX ON records USING gist (place);"
        "COMMIT; ANALYZE records");
    server_.prepare("count", in_window("count(*)"));
    server_.prepare("ids", in_window("id"));
    server_.prepare("records", in_window("id, ST_X(place), ST_Y(place), properties"));
    server_.prepare(
        "move",
        "UPDATE records SET place = ST_Point(x, y) FROM unnest($1::bigint[], $2::float8[], "
        "$3::float8[]) AS moves (id, x, y) WHERE records.id = moves.id");
  }

  /// Only of records that it has, with the properties that they have.
  void write(std::span<const Record> records) override {
    constexpr std::int32_t bigint_type = 20;
    constexpr std::int32_t float8_type = 701;
    const auto array = [&](std::int32_t type, auto Record::* member) {
      std::string out;
      for (const std::int32_t word : {1, 0, type, static_cast<std::int32_t>(records.size()), 1})
        put_big_endian(out, word);
      for (const Record& record : records) {
        put_big_endian(out, std::int32_t{sizeof(record.*member)});
        put_big_endian(out, record.*member);
      }
      return out;
    };
    server_.execute("move", {array(bigint_type, &Record::id), array(float8_type, &Record::x),
                             array(float8_type, &Record::y)});
  }

  void settle() override { server_.run("CHECKPOINT"); }

  std::uint64_t count(const Box& window) override {
    return field_of<std::uint64_t>(server_.ask("count", window), 0, 0);
  }

  std::uint64_t sum_of_ids(const Box& window) override {
    return sum_of_first_column(server_.ask("ids", window));
  }

  std::uint64_t sum_of_records(const Box& window) override {
    const Result result = server_.ask("records", window);
    std::uint64_t sum = 0;
    for (int row = 0; row < PQntuples(result.get()); ++row) {
      sum += Record{field_of<std::int64_t>(result, row, 0), field_of<double>(result, row, 1),
                    field_of<double>(result, row, 2), PQgetvalue(result.get(), row, 3)}
                 .digest();
    }
    return sum;
  }

  std::unique_ptr<FleetReader> fleet_reader() override { return std::make_unique<PostgisReader>(); }

  std::optional<std::uint64_t> bytes() override {
    return std::stoull(
        PQgetvalue(server_.run("SELECT pg_total_relation_size('records')").get(), 0, 0));
  }

 private:
  Postgres server_;
};

}  // namespace

std::unique_ptr<Contender> make_postgis(const std::string& /*folder*/) {
  return Postgres::is_running() ? std::make_unique<Postgis>() : nullptr;
}

}  // namespace varve::peers
