#include "tools/peers/common/postgres.h"
#include "tools/peers/extract_contender.h"

namespace varve::peers {
namespace {

/// One field of a `COPY` in CSV.
void put_quoted(std::string& out, std::string_view text, char separator) {
  out += '"';
  for (const char letter : text) out.append(letter == '"' ? 2 : 1, letter);
  out += '"';
  out += separator;
}

/// One table of every feature, with a GiST index.
class PostgisExtract final : public ExtractContender {
 public:
  explicit PostgisExtract(const Reader& source) {
    server_.run("DROP TABLE IF EXISTS features");
    server_.run("BEGIN; CREATE TABLE features (id text, shape geometry, properties text)");
    server_.run("COPY features FROM STDIN (FORMAT csv, FREEZE)");
    std::string row;
    for (const Feature& feature : source.query()) {
      if (!feature.geometry().bounds()) continue;
      row.clear();
      put_quoted(row, feature.id().to_string(), ',');
      put_quoted(row, feature.geometry().to_wkt(), ',');
      put_quoted(row, feature.properties(), '\n');
      server_.send(row);
    }
    server_.end_copy();
    server_.run("CREATE INDEX ON features USING gist (shape); COMMIT; ANALYZE features");
    server_.run("CHECKPOINT");
    const std::string in_window =
        " FROM features WHERE ST_Intersects(shape, ST_MakeEnvelope($1, $2, $3, $4))";
    server_.prepare("ids", "SELECT id" + in_window);
    server_.prepare("features", "SELECT id, shape, properties" + in_window);
  }

  void find(const Box& window, Wanted wanted, std::vector<Id>& found) override {
    const Postgres::Result result = server_.ask(wanted == Wanted::ids ? "ids" : "features", window);
    for (int row = 0; row < PQntuples(result.get()); ++row)
      found.emplace_back(std::string_view(PQgetvalue(result.get(), row, 0)));
  }

 private:
  Postgres server_;
};

}  // namespace

std::unique_ptr<ExtractContender> make_postgis_extract(const Reader& source,
                                                       std::span<const Box> /*windows*/) {
  return Postgres::is_running() ? std::make_unique<PostgisExtract>(source) : nullptr;
}

}  // namespace varve::peers
