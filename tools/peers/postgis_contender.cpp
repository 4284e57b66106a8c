#include <fmt/core.h>
#include <libpq-fe.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <vector>

#include "core/base/coding.h"
#include "tools/peers/contender.h"

namespace varve::peers {
namespace {

using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

/// The protocol's binary values are big-endian.
template <class T>
void put_big_endian(std::string& out, T value) {
  const std::string_view bytes = core::bytes_of_value(value);
  out.append(bytes.rbegin(), bytes.rend());
}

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

/// A table that is filled by a binary `COPY` and then gets its primary key and a GiST index.
/// Statements are prepared, and their parameters and results are binary.
class Postgis final : public Contender {
 public:
  explicit Postgis(const char* address) : connection_(PQconnectdb(address), PQfinish) {
    run("DROP TABLE IF EXISTS records");
  }

  Abilities abilities() const override { return {.reopens = false, .shares_threads = false}; }

  void load(const Workload& workload) override {
    run("BEGIN; CREATE TABLE records (id bigint, place geometry(Point), properties text)");
    run("COPY records FROM STDIN (FORMAT binary, FREEZE)");
    send({"PGCOPY\n\377\r\n\0\0\0\0\0\0\0\0\0", 19});
    workload.load([&](std::span<const Record> records) {
      std::string rows;
      for (const Record& record : records) put_row(rows, record);
      send(rows);
    });
    send("\377\377");
    PQputCopyEnd(connection_.get(), nullptr);
    checked(PQgetResult(connection_.get()));
    run("ALTER TABLE records ADD PRIMARY KEY (id); CREATE INDEX ON records USING gist (place);"
        "COMMIT; ANALYZE records");
    prepare("count", in_window("count(*)"));
    prepare("ids", in_window("id"));
    prepare("records", in_window("id, ST_X(place), ST_Y(place), properties"));
    prepare("move",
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
    execute("move", {array(bigint_type, &Record::id), array(float8_type, &Record::x),
                     array(float8_type, &Record::y)});
  }

  void settle() override { run("CHECKPOINT"); }

  std::uint64_t count(const Box& window) override {
    return field_of<std::uint64_t>(ask("count", window), 0, 0);
  }

  std::uint64_t sum_of_ids(const Box& window) override {
    const Result result = ask("ids", window);
    std::uint64_t sum = 0;
    for (int row = 0; row < PQntuples(result.get()); ++row)
      sum += field_of<std::uint64_t>(result, row, 0);
    return sum;
  }

  std::uint64_t sum_of_records(const Box& window) override {
    const Result result = ask("records", window);
    std::uint64_t sum = 0;
    for (int row = 0; row < PQntuples(result.get()); ++row) {
      sum += Record{field_of<std::int64_t>(result, row, 0), field_of<double>(result, row, 1),
                    field_of<double>(result, row, 2), PQgetvalue(result.get(), row, 3)}
                 .digest();
    }
    return sum;
  }

  std::optional<std::uint64_t> bytes() override {
    return std::stoull(PQgetvalue(run("SELECT pg_total_relation_size('records')").get(), 0, 0));
  }

 private:
  [[noreturn]] void fail() const {
    throw std::runtime_error(fmt::format("PostGIS: {}", PQerrorMessage(connection_.get())));
  }

  Result checked(PGresult* raw) const {
    Result result(raw, PQclear);
    if (PQresultStatus(raw) == PGRES_FATAL_ERROR) fail();
    return result;
  }

  Result run(const char* text) { return checked(PQexec(connection_.get(), text)); }

  void prepare(const char* name, const std::string& text) {
    checked(PQprepare(connection_.get(), name, text.c_str(), 0, nullptr));
  }

  void send(std::string_view bytes) {
    if (PQputCopyData(connection_.get(), bytes.data(), static_cast<int>(bytes.size())) != 1) fail();
  }

  Result execute(const char* name, const std::vector<std::string>& parameters) {
    std::vector<const char*> values;
    std::vector<int> sizes;
    for (const std::string& parameter : parameters) {
      values.push_back(parameter.data());
      sizes.push_back(static_cast<int>(parameter.size()));
    }
    const std::vector<int> binary(parameters.size(), 1);
    return checked(PQexecPrepared(connection_.get(), name, static_cast<int>(values.size()),
                                  values.data(), sizes.data(), binary.data(), 1));
  }

  Result ask(const char* name, const Box& window) {
    std::vector<std::string> edges;
    for (const double edge : {window.west, window.south, window.east, window.north})
      put_big_endian(edges.emplace_back(), edge);
    return execute(name, edges);
  }

  std::unique_ptr<PGconn, decltype(&PQfinish)> connection_;
};

}  // namespace

std::unique_ptr<Contender> make_postgis(const std::string& /*folder*/) {
  // Set by `with-postgis` alone, so that no server of the user's is ever touched.
  const char* const address = std::getenv("VARVE_POSTGIS");  // NOLINT(concurrency-mt-unsafe)
  return address == nullptr ? nullptr : std::make_unique<Postgis>(address);
}

}  // namespace varve::peers
