#include <fmt/core.h>
#include <sqlite3.h>

#include <cmath>
#include <stdexcept>

#include "tools/peers/contender.h"

namespace varve::peers {
namespace {

class Statement {
 public:
  Statement(sqlite3* database, const std::string& text) : database_(database) {
    sqlite3_stmt* prepared = nullptr;
    check(sqlite3_prepare_v3(database, text.c_str(), -1, SQLITE_PREPARE_PERSISTENT, &prepared,
                             nullptr));
    statement_.reset(prepared);
  }

  /// Runs it with these parameters, and calls `visit` with each row.
  template <class Visit, class... Values>
  void each_row(const Visit& visit, const Values&... values) {
    [[maybe_unused]] int position = 0;
    (check(bind(++position, values)), ...);
    while (sqlite3_step(statement_.get()) == SQLITE_ROW) visit(statement_.get());
    check(sqlite3_reset(statement_.get()));
  }

  template <class... Values>
  void run(const Values&... values) {
    each_row([](sqlite3_stmt*) {}, values...);
  }

 private:
  void check(int status) const {
    if (status != SQLITE_OK)
      throw std::runtime_error(fmt::format("SQLite: {}", sqlite3_errmsg(database_)));
  }

  int bind(int at, double value) { return sqlite3_bind_double(statement_.get(), at, value); }
  int bind(int at, std::int64_t value) { return sqlite3_bind_int64(statement_.get(), at, value); }
  int bind(int at, std::string_view text) {
    return sqlite3_bind_text(statement_.get(), at, text.data(), static_cast<int>(text.size()),
                             SQLITE_STATIC);
  }

  sqlite3* database_;
  std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> statement_{nullptr, sqlite3_finalize};
};

using Connection = std::unique_ptr<sqlite3, decltype(&sqlite3_close)>;

Connection connect_to_file(const std::string& path, bool is_shared) {
  sqlite3* opened = nullptr;
  sqlite3_open_v2(path.c_str(), &opened,
                  SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
  Connection connection(opened, sqlite3_close);
  for (const char* const text : {
           "PRAGMA journal_mode = WAL",
           "PRAGMA synchronous = NORMAL",
           "PRAGMA wal_autocheckpoint = 65536",
           "PRAGMA cache_size = -524288",
           "PRAGMA mmap_size = 2000000000",
           is_shared ? "PRAGMA busy_timeout = 60000" : "PRAGMA locking_mode = EXCLUSIVE",
           "CREATE TABLE IF NOT EXISTS records (id INTEGER PRIMARY KEY, x, y, properties)",
           "CREATE VIRTUAL TABLE IF NOT EXISTS boxes USING rtree(id, west, east, south, north)",
       })
    Statement(opened, text).run();
  return connection;
}

constexpr std::string_view box_meets = "east >= ?1 AND north >= ?2 AND west <= ?3 AND south <= ?4";
constexpr std::string_view point_is_in = "x BETWEEN ?1 AND ?3 AND y BETWEEN ?2 AND ?4";

/// The R*Tree has floats, so a record is read if, and only if, its box crosses an edge of the
/// window. Each part has only conditions that the tree can test by itself.
std::string from_index(std::string_view what) {
  std::string text;
  std::string inside = "1";
  for (const std::string_view edge : {"west {} ?1", "south {} ?2", "?3 {} east", "?4 {} north"}) {
    text += fmt::format(
        "SELECT {} FROM boxes CROSS JOIN records USING (id) WHERE {} AND {} AND {} AND {} UNION "
        "ALL ",
        what, box_meets, inside, fmt::format(fmt::runtime(edge), "<"), point_is_in);
    inside += " AND " + fmt::format(fmt::runtime(edge), ">=");
  }
  return text + fmt::format("SELECT {} FROM boxes WHERE {}", what, inside);
}

/// A connection of its own. The R*Tree has no search for the nearest, so a window grows until it
/// has enough.
class SqliteReader final : public FleetReader {
 public:
  explicit SqliteReader(const std::string& path) : connection_(connect_to_file(path, true)) {}

  std::uint64_t sum_of_ids(const Box& window) override {
    std::uint64_t sum = 0;
    ids_.each_row(
        [&](sqlite3_stmt* row) { sum += static_cast<std::uint64_t>(sqlite3_column_int64(row, 0)); },
        window.west, window.south, window.east, window.north);
    return sum;
  }

  std::vector<std::int64_t> nearest(const Point& origin, unsigned count) override {
    std::vector<std::int64_t> ids;
    for (int doublings = 0; ids.size() < count && doublings < 20; ++doublings) {
      const double reach = std::ldexp(0.002, doublings);
      ids.clear();
      nearest_.each_row([&](sqlite3_stmt* row) { ids.push_back(sqlite3_column_int64(row, 0)); },
                        origin.x - reach, origin.y - reach, origin.x + reach, origin.y + reach,
                        std::int64_t{count});
    }
    return ids;
  }

 private:
  Connection connection_;
  Statement ids_{connection_.get(), from_index("id")};
  Statement nearest_{
      connection_.get(),
      fmt::format(
          "SELECT id FROM boxes WHERE {} ORDER BY (2 * west - ?1 - ?3) * (2 * west - ?1 - ?3) + "
          "(2 * south - ?2 - ?4) * (2 * south - ?2 - ?4) LIMIT ?5",
          box_meets)};
};

/// A table of records and an R*Tree, in write-ahead mode, mapped and with a large cache.
class Sqlite final : public Contender {
 public:
  Sqlite(const std::string& folder, bool is_shared)
      : path_(folder + "/store.sqlite"),
        is_shared_(is_shared),
        connection_(connect_to_file(path_, is_shared)) {}

  std::unique_ptr<FleetReader> fleet_reader() override {
    return is_shared_ ? std::make_unique<SqliteReader>(path_) : nullptr;
  }

  Abilities abilities() const override { return {.shares_threads = false}; }

  void write(std::span<const Record> records) override {
    begin_.run();
    for (const Record& record : records) {
      put_record_.run(record.id, record.x, record.y, record.properties);
      put_box_.run(record.id, record.x, record.y);
    }
    commit_.run();
  }

  void settle() override { prepare("PRAGMA wal_checkpoint(TRUNCATE)").run(); }

  std::uint64_t count(const Box& window) override { return sum(count_, window, first_column); }
  std::uint64_t sum_of_ids(const Box& window) override { return sum(ids_, window, first_column); }

  std::uint64_t sum_of_records(const Box& window) override {
    return sum(records_, window, [](sqlite3_stmt* row) {
      const auto* const text = static_cast<const char*>(sqlite3_column_blob(row, 3));
      const std::string_view properties(text,
                                        static_cast<std::size_t>(sqlite3_column_bytes(row, 3)));
      return Record{sqlite3_column_int64(row, 0), sqlite3_column_double(row, 1),
                    sqlite3_column_double(row, 2), properties}
          .digest();
    });
  }

 private:
  static std::uint64_t first_column(sqlite3_stmt* row) {
    return static_cast<std::uint64_t>(sqlite3_column_int64(row, 0));
  }

  static std::uint64_t sum(Statement& statement, const Box& window,
                           std::uint64_t (*value_of)(sqlite3_stmt*)) {
    std::uint64_t total = 0;
    statement.each_row([&](sqlite3_stmt* row) { total += value_of(row); }, window.west,
                       window.south, window.east, window.north);
    return total;
  }

  Statement prepare(const std::string& text) { return {connection_.get(), text}; }

  std::string path_;
  bool is_shared_;
  Connection connection_;
  Statement begin_ = prepare("BEGIN");
  Statement commit_ = prepare("COMMIT");
  Statement put_record_ = prepare("INSERT OR REPLACE INTO records VALUES (?, ?, ?, ?)");
  Statement put_box_ = prepare("INSERT OR REPLACE INTO boxes VALUES (?1, ?2, ?2, ?3, ?3)");
  Statement count_ = prepare(from_index("count(*)"));
  Statement ids_ = prepare(from_index("id"));
  Statement records_ = prepare(fmt::format(
      "SELECT id, x, y, properties FROM boxes CROSS JOIN records USING (id) WHERE {} AND {}",
      box_meets, point_is_in));
};

}  // namespace

std::unique_ptr<Contender> make_sqlite(const std::string& folder) {
  return std::make_unique<Sqlite>(folder, false);
}

std::unique_ptr<Contender> make_shared_sqlite(const std::string& folder) {
  return std::make_unique<Sqlite>(folder, true);
}

}  // namespace varve::peers
