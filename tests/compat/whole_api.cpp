// A program as a user of release 0.1 would write it, with every name of the public headers in it.
// It must go on compiling and passing as it is: later names belong in a program of their own.

#include <varve/datasets.h>
#include <varve/export.h>
#include <varve/varve.h>

#include <iostream>
#include <unordered_set>

namespace {

using namespace varve;
using Path = std::filesystem::path;

void expect(bool holds, int line = __builtin_LINE()) {
  if (!holds) throw std::logic_error("line " + std::to_string(line) + " does not hold");
}

void use_ids() {
  const std::unordered_set<Id> ids = {Id(), 42, "42", std::string("042"), std::string_view("n1")};
  expect(ids.size() == 4 && Id(42) < Id("n1") && Id("42").as_integer() == 42);
  const Id number = Id::from_json_number("1e3");
  expect(number.is_json_number() && number.to_string() == "1e3");
  static_assert(Id::max_size >= 4096 && Geometry::max_depth >= 64);
}

void use_geometries() {
  const Outline outline{.parts = {Outline::Part{.type = GeometryType::line_string, .size = 2}},
                        .points = {{.x = 0, .y = 1, .z = 5}, {2, 3, 6}}};
  const Geometry line(outline);
  expect(line.outline() == outline && line.outline(Outline()) == outline);
  expect(line.bounds() == Box{.west = 0, .south = 1, .east = 2, .north = 3});
  expect(Geometry::from_wkt(line.to_wkt()) == line && Geometry().type() == GeometryType::none);

  int warnings = 0;
  const WarningHandler count = [&](std::string_view) { ++warnings; };
  expect(Geometry::from_wkt("POINT M (1 2 3)", count).type() == GeometryType::point &&
         warnings == 1);
  expect(parse_shape("POLYGON EMPTY", count).type() == GeometryType::polygon);
  expect(parse_shape("MULTIPOINT EMPTY").type() == GeometryType::multi_point);
  expect(parse_shape("MULTILINESTRING EMPTY").type() == GeometryType::multi_line_string);
  expect(parse_shape("MULTIPOLYGON EMPTY").type() == GeometryType::multi_polygon);
  expect(parse_shape("GEOMETRYCOLLECTION EMPTY").type() == GeometryType::geometry_collection);
}

Database create_store(const Path& folder) {
  const Options options{.memory = 64 * Options::min_memory,
                        .planar = std::nullopt,
                        .primary_policy = "tiered",
                        .index = IndexOptions{.policy = "leveled",
                                              .comparator = "zorder",
                                              .partitioner = "str",
                                              .maintenance = "eager",
                                              .structure = "rtree"},
                        .primary_partitioner = "size",
                        .scheduler = "fair",
                        .component_limit = "level",
                        .io_rate = 1024 * Options::min_io_rate};
  Database database = Database::create(folder, options);
  expect(database.options() == options.normalized());
  database.configure({});
  const IndexDefinition piers{
      .name = "piers", .options = {}, .where = {Condition{.key = "kind", .value = "pier"}}};
  database.add_index(piers);
  database.add_index({"spare"});
  database.drop_index("spare");
  expect(database.indexes().back().where == piers.where &&
         database.indexes().back() != database.indexes().front());
  return database;
}

void write_features(Database& database) {
  database.put(1, Point{1, 1}, R"({"kind":"pier"})", Durability::logged);
  database.put(2, Point{2, 2});
  database.erase(2, Durability::synced);
  WriteBatch batch;
  batch.put(3, Point{3, 3});
  batch.put(4, Geometry(), "null");
  batch.erase(5);
  database.write(batch);
  expect(batch.size() == 3);
  batch.clear();
  expect(batch.empty());
  static_assert(WriteBatch::max_bytes >= std::size_t{1} << 30);
  database.flush();
  database.wait_for_merges();
  database.compact();
}

void read_features(const Reader& store) {
  const Box window{0, 0, 2, 2};
  expect(store.count() == 3 && store.count(window) == 1 && !store.get(2));
  expect(*store.ids(window).begin() == 1 && store.query(window).begin()->id() == 1);
  Range<Id> ids = store.ids({.ids = IdRange{.from = 3, .before = 9}, .limit = 1});
  expect(std::vector<Id>(ids.begin(), ids.end()) == std::vector<Id>{3});

  Range<Feature> nearest = store.query({.near = Point{1, 1}, .radius = 1000, .nearest = 1});
  const Feature pier = *nearest.begin();
  expect(pier.distance() == 0 && pier.geometry() == Point{1, 1});
  expect(to_geojson(pier).find(pier.properties()) != std::string::npos);

  std::uint64_t matches = 0;
  for (const Predicate predicate :
       {Predicate::intersects, Predicate::within, Predicate::contains, Predicate::covers,
        Predicate::covered_by, Predicate::touches, Predicate::crosses, Predicate::overlaps,
        Predicate::equals, Predicate::envelope})
    matches += store.count({.geometry = Point{1, 1}, .predicate = predicate});
  expect(matches == 7);

  for (const Answer answer : {Answer::count, Answer::ids, Answer::features}) {
    const Explanation work =
        store.explain({.window = window, .where = {{"kind"}}, .index = "piers"}, answer);
    expect(work.index == "piers" && work.matches == 1 && work.components == 1);
    expect(work.nodes + work.entries + work.fetched + work.refined > 0);
  }
}

void read_stats(const Stats& stats) {
  expect(stats.features == 3 && stats.bytes > 0 && stats.extent == Box{1, 1, 3, 3});
  expect(stats.format_version >= 1 && stats.stall_seconds >= 0 && stats.side_trees.empty());
  const TreeStats& tree = stats.primary;
  expect(!tree.policy.empty() && tree.choices.empty() && tree.flushes + tree.merges > 0);
  const RunStats& run = tree.runs.at(0);
  expect(run.level < 64 && run.components == 1 && run.entries == 3 && run.bytes > 0);
  const IndexStats& index = stats.indexes.at(1);
  expect(index.name == "piers" && index.comparator == "hilbert" && index.partitioner == "none");
  expect(index.maintenance == "eager" && index.structure == "rtree" && index.where.size() == 1);
  expect(tree.write_amplification >= 1);
}

Path save(const Path& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
  return path;
}

void use_tables(Database& database, const Path& folder) {
  std::uint64_t progress = 0;
  const IngestOptions options{
      .format = "csv",
      .crs = "EPSG:4326",
      .layer = "",
      .encoding = "windows-1252",
      .id_property = "name",
      .new_ids = false,
      .skip_invalid = true,
      .all_nodes = false,
      .keep_incomplete = false,
      .updatable = false,
      .csv =
          IngestOptions::Csv{.x_column = "a", .y_column = "b", .wkt_column = "", .separator = ';'},
      .on_progress = [&](const IngestProgress& now) {
        progress += now.features + now.bytes_read + now.bytes_total;
      }};
  const IngestReport report =
      ingest(database, save(folder / "in.csv", "name;a;b\nx;7;8\ny;7;?\n"), options);
  expect(report.inserted == 1 && report.replaced == 0 && report.skipped.at("invalid") == 1);
  expect(!report.warnings.empty() && report.seconds >= 0 && progress > 0);

  const Path out = folder / "out";
  const ExportReport written =
      export_features(database, {Box{7, 8, 7, 8}}, out,
                      ExportOptions{.format = "geojson", .on_progress = [](std::uint64_t) {}});
  expect(written.features == 1 && written.warnings.empty() &&
         read_shape(out).bounds() == Box{7, 8, 7, 8});
  expect(ingest(database, {out, out}).replaced == 2);
}

void use_osm(Database& database, const Path& folder) {
  const std::vector<Path> extract = {
      save(folder / "in.osm",
           R"(<osm><node id="1" version="1" lon="5" lat="5"><tag k="a" v="b"/></node></osm>)")};
  ingest(database, extract, {.updatable = true});
  const Path change = save(folder / "in.osc",
                           R"(<osmChange><delete><node id="1" version="2"/></delete></osmChange>)");
  expect(
      apply_changes(database, {change}, ChangeOptions{.region = Box{0, 0, 9, 9}, .on_progress = {}})
          .deleted == 1);
  const std::optional<OsmState> state = osm_state(database);
  expect(state && state->timestamp.empty() && !state->sequence);
}

void use_copies(const Path& copy) {
  read_features(Database::open_read_only(copy));
  expect(check(copy).empty() && repair(copy).faults.empty());
  const RepairReport report = repair(copy, copy / "new");
  expect(report.rebuilt.empty() && !report.new_store && report.saved == 0 && report.losses.empty());
  Database::destroy(copy);
  std::optional<ErrorCode> code;
  try {
    Database::open(copy);
  } catch (const Error& error) {
    code = error.code();
  }
  expect(code == ErrorCode::not_found);
  for (const ErrorCode other :
       {ErrorCode::invalid_argument, ErrorCode::invalid_input, ErrorCode::already_exists,
        ErrorCode::locked, ErrorCode::read_only, ErrorCode::closed, ErrorCode::corrupt,
        ErrorCode::newer_format, ErrorCode::io, ErrorCode::limit_exceeded, ErrorCode::cancelled})
    expect(Error(other, "a message").code() != code);
}

}  // namespace

int main(int argc, char** argv) try {
  expect(argc == 2 && !version().empty());
  const Path folder = Path(argv[1]) / "work";
  std::filesystem::remove_all(folder);
  std::filesystem::create_directories(folder);
  use_ids();
  use_geometries();
  Database database = create_store(folder / "store");
  write_features(database);
  read_stats(database.stats());
  const Snapshot snapshot = database.snapshot();
  database.backup(folder / "copy");
  use_tables(database, folder);
  database.close();
  database = Database::open(folder / "store");
  use_osm(database, folder);
  read_features(snapshot);
  use_copies(folder / "copy");
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
