// Through Arrow's C structs alone. tests/python has pyarrow, DuckDB and Polars read the streams.

#include "varve/arrow.h"

#include <fmt/format.h>

#include <cerrno>
#include <cstdint>
#include <random>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve {
namespace {

/// A whole stream, with each value as text.
struct StreamedTable {
  using Row = std::vector<std::optional<std::string>>;

  explicit StreamedTable(ArrowArrayStream stream) {
    ArrowSchema schema{};
    EXPECT_EQ(stream.get_schema(&stream, &schema), 0);
    for (std::int64_t i = 0; i < schema.n_children; ++i)
      header += fmt::format("{}:{} ", schema.children[i]->name, schema.children[i]->format);
    ArrowArray batch{};
    while ((status = stream.get_next(&stream, &batch)) == 0 && batch.release != nullptr) {
      lengths.push_back(batch.length);
      for (std::int64_t row = 0; row < batch.length; ++row) {
        rows.emplace_back();
        for (std::int64_t i = 0; i < batch.n_children; ++i)
          rows.back().push_back(value_at(*schema.children[i]->format, *batch.children[i], row));
      }
      batch.release(&batch);
    }
    if (status != 0) failure = stream.get_last_error(&stream);
    stream.release(&stream);
    schema.release(&schema);
  }

  static std::optional<std::string> value_at(char format, const ArrowArray& array,
                                             std::int64_t row) {
    const auto bit = [&](int buffer) {
      return (static_cast<const std::uint8_t*>(array.buffers[buffer])[row / 8] >> row % 8 & 1) != 0;
    };
    if (!bit(0)) return std::nullopt;
    if (format == 'b') return fmt::to_string(bit(1));
    if (format == 'l')
      return fmt::to_string(static_cast<const std::int64_t*>(array.buffers[1])[row]);
    if (format == 'g') return fmt::to_string(static_cast<const double*>(array.buffers[1])[row]);
    const auto* const offsets = static_cast<const std::int32_t*>(array.buffers[1]);
    const auto* const bytes = static_cast<const char*>(array.buffers[2]);
    const std::string value(bytes + offsets[row], bytes + offsets[row + 1]);
    return format == 'z' ? Geometry::from_wkb(value).to_wkt() : value;
  }

  std::string header;
  std::vector<Row> rows;
  std::vector<std::int64_t> lengths;
  int status = 0;
  std::string failure;
};

class Arrow : public test::Loading {
 protected:
  using Rows = std::vector<StreamedTable::Row>;

  StreamedTable table(const Query& query = {}, const ArrowOptions& options = {}) const {
    return StreamedTable(to_arrow(database.snapshot(), query, options));
  }

  void put_numbered(int count) {
    WriteBatch batch;
    for (int i = 0; i < count; ++i)
      batch.put(i, Point{i % 100 * 1.0, i % 7 * 1.0}, fmt::format(R"({{"n":{}}})", i));
    database.write(batch);
  }

  static constexpr auto gap = std::nullopt;
};

TEST_F(Arrow, EachColumnHasTheNarrowestTypeThatHoldsIt) {
  database.put(1, Point{1, 2, 3}, R"({"n":9007199254740993,"x":1,"b":true,"s":"\u00e9\n",
    "j": {"a": [1]},"mixed":5,"geometry":"own","id":null})");
  database.put(2, {}, R"({"x":0.5,"b":false,"s":"","mixed":"5","n":null})");
  for (int round = 0; round < 2; ++round, database.flush()) {
    const StreamedTable all = table();
    EXPECT_EQ(all.header, "id:l n:l x:g b:b s:u j:u mixed:u geometry_2:u id_2:u geometry:z ");
    EXPECT_EQ(all.rows, (Rows{{"1", "9007199254740993", "1", "true", "é\n", R"({"a":[1]})", "5",
                               "own", gap, "POINT Z (1 2 3)"},
                              {"2", gap, "0.5", "false", "", gap, "5", gap, gap, gap}}));
  }
  EXPECT_EQ(
      table({.columns = {{"mixed", "absent"}}}, {.mixed_as_json = true, .geometry = false}).rows,
      (Rows{{"1", "5", gap}, {"2", R"("5")", gap}}));
  EXPECT_EQ(table({}, {.max_columns = 3, .geometry = false}).rows[1],
            (StreamedTable::Row{"2", "0.5", "false", "", R"({"mixed":"5","n":null})"}));
}

TEST_F(Arrow, EveryShapeIsTheWkbOfItsGeometry) {
  std::vector<Geometry> shapes;
  for (const char* const wkt :
       {"POINT EMPTY", "POLYGON EMPTY", "MULTIPOINT Z (EMPTY, (1 2 3))",
        "LINESTRING (0.1 1e-9, 2 3)",
        "MULTIPOLYGON (EMPTY, ((0 0, 9 0, 9 9, 0 0), (5 1, 8 1, 8 4, 5 1)), ((0 0, 1 0, 1 1, 0 "
        "0)))",
        "GEOMETRYCOLLECTION (POLYGON ((0 0, 1 0, 1 1, 0 0)), LINESTRING EMPTY, "
        "GEOMETRYCOLLECTION (POINT Z (1 2 3), MULTILINESTRING ((0 0, 1 1))))"})
    shapes.push_back(Geometry::from_wkt(wkt));
  shapes.push_back(Geometry::line(std::vector<Point>(200'000, {1, 2})));  // More than a huge page.
  Rows expected;
  for (const Geometry& shape : shapes) {
    database.put(expected.size(), shape);
    expected.push_back({std::to_string(expected.size()), shape.to_wkt()});
  }
  EXPECT_TRUE(table().rows == expected);
}

TEST_F(Arrow, TheLastRowCanChangeAType) {
  put_numbered(5000);
  database.put("last", {}, R"({"n":0.5})");
  const StreamedTable all = table({}, {.batch_rows = 64});
  EXPECT_EQ(all.header, "id:u n:g geometry:z ");
  ASSERT_EQ(all.rows.size(), 5001U);
  for (std::size_t i = 0; i < 5000; ++i) ASSERT_EQ(all.rows[i][1], std::to_string(i));
  EXPECT_EQ(std::ranges::count(all.lengths, 64), 78);
}

// A limit makes `to_arrow` survey the rows, and so gives the right table by another way.
TEST_F(Arrow, TheTagIndexGivesTheTypesOnlyIfAllAreText) {
  const auto expect_table = [&](std::string_view header, bool is_surveyed) {
    Query query{.columns = {{"kind", "name", "absent"}}};
    for (int round = 0; round < 2; ++round, database.flush()) {
      bool has_surveyed = false;
      query.limit.reset();
      const StreamedTable all = table(
          query, {.mixed_as_json = true, .geometry = false, .on_progress = [&](std::uint64_t) {
                    has_surveyed = true;
                  }});
      query.limit = 1'000'000;
      const StreamedTable surveyed = table(query, {.mixed_as_json = true, .geometry = false});
      EXPECT_EQ(has_surveyed, is_surveyed);
      EXPECT_EQ(all.header, header);
      EXPECT_EQ(all.rows, surveyed.rows);
    }
  };
  const auto start = [&](const Options& options = {}) {
    start_again(options);
    WriteBatch batch;
    for (int i = 0; i < 300; ++i) {
      batch.put(fmt::format("{}{}", i % 2 == 0 ? "n" : "auto:", i), Point{1, 2},
                fmt::format(R"({{"n":{0},"kind": "k{1}" ,"n\u0061me":"name {0}"}})", i, i % 3));
    }
    batch.put("w1", {}, R"({"kind":null})");
    batch.put("r1", {}, "null");
    database.write(batch);
  };
  constexpr std::string_view text = "id:u kind:u name:u absent:u ";
  start();
  expect_table(text, false);

  for (int i = 0; i < 50; ++i)  // Common enough for the dictionary.
    database.put(fmt::format("w{}", i), {}, R"({"absent":7})", Durability::logged);
  expect_table("id:u kind:u name:u absent:l ", true);

  const std::string unindexed = fmt::format(R"({{"{}":1,"absent":true}})", std::string(2000, 'k'));
  for (const std::string& properties : {std::string(R"({"absent":true})"), unindexed}) {
    start();
    database.put("w7", {}, properties);
    expect_table("id:u kind:u name:u absent:b ", true);
  }
  for (const Id& id : {Id(5), Id("text")}) {
    start();
    database.put(id, {}, "{}");
    expect_table(text, true);
  }
  start({.tag_index = false});
  expect_table(text, true);
}

TEST_F(Arrow, RowsAreThoseOfTheQueryInItsOrder) {
  start_again({.memory = 64 << 10});
  std::mt19937 random(1);
  const auto below = [&](unsigned limit) { return static_cast<double>(random() % limit); };
  for (int i = 0; i < 3000; ++i) {
    const Box box{below(50), below(50), 50 + below(9), 50 + below(9)};
    database.put(fmt::format("a rather long id {}", random() % 1500), Geometry::from_box(box),
                 fmt::format(R"({{"k{}":1,"v":{}}})", random() % 300, i), Durability::logged);
  }
  for (Query query : {Query{}, Query{Box{0, 0, 20, 20}}, Query{.where = {{"k7"}}},
                      Query{.near = Point{-5, -5}, .nearest = 700}, Query{.limit = 100}}) {
    query.columns = {"v"};
    Rows expected;
    for (const Feature& feature : database.query(query)) {
      StreamedTable::Row& row = expected.emplace_back(1, feature.id().to_string());
      if (feature.distance()) row.emplace_back(fmt::to_string(*feature.distance()));
      row.insert(row.end(), {feature.property("v").json(), feature.geometry().to_wkt()});
    }
    EXPECT_FALSE(expected.empty());
    EXPECT_EQ(table(query, {.batch_rows = 50}).rows, expected);
  }
  // With this many columns, the rows are read a second time for shorter batches.
  EXPECT_EQ(table().rows.size(), database.count());
}

TEST_F(Arrow, AStreamAndItsColumnsOutliveWhatTheyCameFrom) {
  put_numbered(100);
  ArrowArrayStream stream = to_arrow(database.snapshot(), {}, {.batch_rows = 1});
  ArrowArrayStream abandoned = to_arrow(database.snapshot(), {}, {.batch_rows = 1});
  database.erase(99);
  database.compact();
  database.close();
  EXPECT_EQ(StreamedTable(stream).rows.size(), 100U);

  ArrowArray batch{};
  ASSERT_EQ(abandoned.get_next(&abandoned, &batch), 0);
  abandoned.release(&abandoned);
  ArrowArray column = *batch.children[2];
  batch.children[2]->release = nullptr;
  batch.release(&batch);
  EXPECT_EQ(StreamedTable::value_at('z', column, 0), "POINT (0 0)");
  column.release(&column);
}

TEST_F(Arrow, AnEmptyResultHasItsColumns) {
  const StreamedTable none = table({.near = Point{}, .nearest = 1, .columns = {{"name"}}});
  EXPECT_EQ(none.header, "id:u distance:g name:u geometry:z ");
  EXPECT_TRUE(none.lengths.empty());
}

TEST_F(Arrow, AJoinGivesItsPairsWithTheStoredFeatures) {
  start_again({.planar = Box{0, 0, 10, 10}});
  database.put("a", Point{0, 0}, R"({"input":1,"other":2})");
  database.put("b", Point{3, 4}, R"({"input":2})");
  const Snapshot store = database.snapshot();
  const JoinOptions join{.radius = 5, .keep_unmatched = true, .columns = {{"input"}}};
  const StreamedTable pairs(
      to_arrow(store, store.join(std::vector<Point>{{50, 50}, {3, 4}}, join), join));
  EXPECT_EQ(pairs.header, "input:l id:u distance:g input_2:l geometry:z ");
  EXPECT_EQ(pairs.rows, (Rows{{"0", gap, gap, gap, gap},
                              {"1", "b", "0", "2", "POINT (3 4)"},
                              {"1", "a", "5", "1", "POINT (0 0)"}}));
  const JoinOptions own{.columns = std::vector<std::string>()};
  EXPECT_EQ(StreamedTable(to_arrow(store, store.join(store.query(), own), own)).rows,
            (Rows{{"0", "a", "a", "POINT (0 0)"}, {"1", "b", "b", "POINT (3 4)"}}));
}

TEST_F(Arrow, FeaturesInMemoryMakeATable) {
  EXPECT_EQ(StreamedTable(to_arrow({{{7, Point{1, 2}, R"({"a":1})", 2.5}, {8, {}, "null"}}})).rows,
            (Rows{{"7", "2.5", "1", "POINT (1 2)"}, {"8", gap, gap, gap}}));
  EXPECT_TRUE(test::fails(ErrorCode::invalid_argument, "the properties of '7' are not JSON",
                          [] { const Feature feature(7, {}, "{"); }));
}

TEST_F(Arrow, WhatMakesNoSenseIsRefusedAtOnce) {
  put_numbered(10);
  using enum ErrorCode;
  EXPECT_TRUE(test::fails(invalid_argument, "batch_rows", [&] { table({}, {.batch_rows = 0}); }));
  EXPECT_TRUE(test::fails(invalid_argument, "nothing", [&] { table({.index = "nothing"}); }));
  const auto stop = [](std::uint64_t) { throw Error(cancelled, "enough"); };
  EXPECT_TRUE(test::fails(cancelled, "enough", [&] { table({}, {.on_progress = stop}); }));
}

#if VARVE_WITH_GDAL
TEST_F(Arrow, AFailureOfABatchGoesThroughTheStream) {
  database.put(1, Point{0, 0});
  const ArrowOptions globe{.crs = "+proj=ortho +lat_0=0 +lon_0=0 +ellps=WGS84"};
  EXPECT_EQ(table({}, globe).rows, (Rows{{"1", "POINT (0 0)"}}));
  database.put("far side", Point{170, 0});
  const StreamedTable failed = table({}, globe);
  EXPECT_EQ(failed.status, EINVAL);
  EXPECT_TRUE(test::has(failed.failure, "feature 'far side': the position 170 0 lies outside"));
}
#endif

TEST_F(Arrow, AStoreGoesThroughAStreamUnchanged) {
  database.put(1, Geometry::from_wkt("MULTIPOLYGON (((0 0, 1 0, 0.1 0.30000000000000004, 0 0)))"),
               R"({"id":"own","mixed":5,"distance":0.5,"":[1,null],"rare":18446744073709551616})");
  database.put("2", Point{1, 2, 3}, R"({"id":"\"","mixed":"5","distance":2.0,"":{}})");
  database.put("n3", Geometry::from_wkt("POINT EMPTY"), "{}");
  const std::vector<std::string> before = features();
  ArrowArrayStream stream =
      to_arrow(database.snapshot(), {}, {.max_columns = 4, .mixed_as_json = true});
  start_again();
  EXPECT_EQ(ingest_arrow(database, stream).inserted, 3U);
  EXPECT_EQ(features(), before);
  EXPECT_TRUE(test::fails(ErrorCode::invalid_argument, "has been released",
                          [&] { ingest_arrow(database, stream); }));
}

TEST_F(Arrow, AStreamThatFailsStoresNothingAndIsReleased) {
  put_numbered(5000);
  ArrowArrayStream stream = to_arrow(database.snapshot(), {}, {.batch_rows = 1000});
  static decltype(stream.get_next) own_next = nullptr;
  static int batches_left = 0;
  batches_left = 3;
  own_next = std::exchange(stream.get_next, [](ArrowArrayStream* self, ArrowArray* out) {
    return batches_left-- > 0 ? own_next(self, out) : EIO;
  });
  start_again();
  EXPECT_TRUE(test::fails(ErrorCode::invalid_input,
                          "the Arrow stream: it failed after 3000 rows: Input/output error",
                          [&] { ingest_arrow(database, stream); }));
  EXPECT_EQ(database.count(), 0U);
  EXPECT_EQ(stream.release, nullptr);
}

}  // namespace
}  // namespace varve
