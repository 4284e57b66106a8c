#include "tests/support/model.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "rtree/entry/boxes.h"

namespace varve::test {

std::multiset<std::string> texts_of(Range<Id> ids) {
  std::multiset<std::string> texts;
  for (const Id& id : ids) texts.insert(id.to_string());
  return texts;
}

std::vector<Options> primary_modes() {
  const auto mode = [](const char* policy, const char* partitioner, const char* scheduler,
                       const char* limit = "global") {
    return Options{.memory = Options::min_memory,
                   .primary_policy = policy,
                   .primary_partitioner = partitioner,
                   .scheduler = scheduler,
                   .component_limit = limit};
  };
  return {mode("binomial:k=3", "size", "single"),
          mode("tiered:b=2", "local-range", "fair", "level"),
          mode("concurrent", "global-range", "greedy"),
          mode("leveled:b0=1,b=2", "none", "gear", "level"),
          mode("full:ratio=2,preserve=1", "none", "gear"),
          mode("round-robin:ratio=2,delta=0.3", "none", "single"),
          mode("choose-best:ratio=3,delta=0.3,preserve=1", "none", "fair"),
          mode("mixed:ratio=2,delta=0.5", "none", "greedy"),
          mode("lsa:t=2", "none", "greedy", "level"),
          mode("iam:t=3,k=2,m=1", "none", "gear")};
}

void Model::put(const std::string& id, const std::string& wkt, const std::string& properties) {
  rows_.insert_or_assign(id, Row{wkt, properties, OracleShape::from_wkt(wkt)});
}

std::multiset<std::string> Model::ids(const Box& window) const {
  std::multiset<std::string> hits;
  for (const auto& [id, row] : rows_) {
    if (row.shape.meets(window)) hits.insert(id);
  }
  return hits;
}

std::optional<Box> Model::extent() const {
  std::optional<Box> all;
  for (const auto& [id, row] : rows_) {
    const Box& box = row.shape.bounds();
    if (box.west <= box.east) all = rtree::unite(all.value_or(box), box);
  }
  return all;
}

Model Model::only_with(std::string_view text) const {
  Model some = *this;
  std::erase_if(some.rows_, [&](const auto& row) {
    return row.second.properties.find(text) == std::string::npos;
  });
  return some;
}

bool Model::holds(const Feature& feature) const {
  const auto row = rows_.find(feature.id().to_string());
  return row != rows_.end() && row->second.wkt == feature.geometry().to_wkt() &&
         row->second.properties == feature.properties();
}

testing::AssertionResult Model::equals(const Reader& store) const {
  std::set<std::string> seen;
  for (const Feature& feature : store.query()) {
    if (!holds(feature) || !seen.insert(feature.id().to_string()).second) {
      return testing::AssertionFailure() << "the scan has a wrong " << feature.id().to_string();
    }
  }
  if (seen.size() != rows_.size() || store.count() != rows_.size()) {
    return testing::AssertionFailure()
           << seen.size() << " scanned and " << store.count() << " counted, of " << rows_.size();
  }
  for (const auto& [id, row] : rows_) {
    const std::optional<Feature> feature = store.get(id);
    if (!feature || !holds(*feature))
      return testing::AssertionFailure() << "get has a wrong " << id;
  }
  if (auto result = finds_tags_like(store); !result) return result;
  return answers_like(store, {-180, -90, 180, 90});
}

/// Asks for the tags that `History` writes: a common value, anywhere and in a window, and a unique
/// one.
testing::AssertionResult Model::finds_tags_like(const Reader& store) const {
  const Box window{-3, -90, 179, 90};
  const std::string write = std::to_string(rows_.size() * 2);
  std::array<std::multiset<std::string>, 3> expected;
  for (const auto& [id, row] : rows_) {
    const auto has = [&, &text = row.properties](const std::string& member) {
      return text.find(member) != std::string::npos;
    };
    if (has(R"("colour":"red")")) expected[0].insert(id);
    if (has(R"("colour":"blue")") && row.shape.meets(window)) expected[1].insert(id);
    if (has(R"({"write":)" + write + ',')) expected[2].insert(id);
  }
  const std::array queries = {Query{.where = {{"colour", "red"}}},
                              Query{.window = window, .where = {{"colour", "blue"}}},
                              Query{.where = {{"write", write}, {"pad"}}}};
  for (std::size_t i = 0; i < queries.size(); ++i) {
    if (auto result = gives(store, queries.at(i), expected.at(i)); !result)
      return result << "\nwhere " << queries.at(i).where.front().key;
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult Model::answers_like(const Reader& store, const Box& window,
                                             Query query) const {
  query.window = window;
  return gives(store, query, ids(window)) << fmt::format("\nwindow {},{},{},{}", window.west,
                                                         window.south, window.east, window.north);
}

std::multiset<std::string> Model::ids(Predicate predicate, const std::string& wkt) const {
  const OracleShape shape = OracleShape::from_wkt(wkt);
  std::multiset<std::string> hits;
  for (const auto& [id, row] : rows_) {
    const bool is_level = row.shape.bounds().south <= shape.bounds().north &&
                          shape.bounds().south <= row.shape.bounds().north;
    if (is_level && row.shape.holds(predicate, shape)) hits.insert(id);
  }
  return hits;
}

testing::AssertionResult Model::answers_like(const Reader& store, Predicate predicate,
                                             const std::string& wkt) const {
  return gives(store, {.geometry = Geometry::from_wkt(wkt), .predicate = predicate},
               ids(predicate, wkt))
         << "\npredicate " << static_cast<int>(predicate) << " of " << wkt;
}

testing::AssertionResult Model::gives(const Reader& store, const Query& query,
                                      const std::multiset<std::string>& expected) const {
  std::multiset<std::string> features;
  for (const Feature& feature : store.query(query))
    features.insert(holds(feature) ? feature.id().to_string() : "(wrong)");
  const std::multiset<std::string> listed = texts_of(store.ids(query));
  const std::uint64_t count = store.count(query);
  if (features == expected && listed == expected && count == expected.size())
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << fmt::format(
             "expected {}\nids      {}\nquery    {}\ncount    {}", fmt::join(expected, " "),
             fmt::join(listed, " "), fmt::join(features, " "), count);
}

std::string History::id() {
  constexpr std::array forms = {
      "{}", "-{}1", "w{}", "k{}", "a long common prefix/{}", "90000000000000{:05}"};
  const std::uint64_t number = below(ids_);
  return fmt::format(fmt::runtime(forms[number % forms.size()]), number);
}

std::string History::shape(double x, double y) {
  const double right = x + static_cast<double>(1 + below(12)) / 2;
  const double top = y + static_cast<double>(1 + below(12)) / 2;
  std::string line = fmt::format("LINESTRING ({} {}, {} {})", x, top, right, y);
  const std::string triangle =
      fmt::format("(({0} {1}, {2} {1}, {0} {3}, {0} {1}))", x, y, right, top);
  switch (below(5)) {
    case 0:
      return line;
    case 1:
      return "POLYGON " + triangle;
    case 2:
      return fmt::format("MULTIPOINT (({} {}), ({} {}))", x, y, right, top);
    case 3:
      return fmt::format("GEOMETRYCOLLECTION (POINT ({} {}), {}, MULTIPOLYGON ({}))", right, top,
                         line, triangle);
    default:
      return fmt::format(
          "POLYGON (({0} {1}, {2} {1}, {2} {3}, {0} {3}, {0} {1}), ({4} {5}, {4} {7}, {6} {7}, {6} "
          "{5}, {4} {5}))",
          x, y, right, top, x + 0.125, y + 0.125, right - 0.125, top - 0.125);
  }
}

std::string History::geometry() {
  const double x = coordinate() + 180 * (static_cast<double>(below(3)) - 1);
  const double y = coordinate();
  const std::uint64_t kind = below(20);
  if (kind == 0) return below(2) == 0 ? "" : "POLYGON EMPTY";
  if (kind == 1) return "POINT (1 1)";
  return kind < 11 ? fmt::format("POINT ({} {})", x, y) : shape(x, y);
}

WriteBatch History::batch(Model& model, std::uint64_t size) {
  WriteBatch batch;
  for (std::uint64_t i = 0; i < size; ++i) {
    const std::string name = id();
    if (below(5) == 0) {
      batch.erase(name);
      model.erase(name);
      continue;
    }
    std::vector<std::string>& past = past_[name];
    if (past.empty() || below(2) == 0) past.push_back(geometry());
    const std::string& wkt = past[past.size() - 1 - below(std::min<std::size_t>(past.size(), 2))];
    const char* const colour = below(2) == 0 ? "red" : "blue";
    const std::string properties = fmt::format(R"({{"write":{},"colour":"{}","pad":"{}"}})",
                                               ++writes_, colour, std::string(below(60), 'x'));
    batch.put(name, wkt.empty() ? Geometry() : Geometry::from_wkt(wkt), properties);
    model.put(name, wkt, properties);
  }
  return batch;
}

Box History::window() {
  const auto wrapped = [](double x) { return x > 180 ? x - 360 : x; };
  const auto extent = [this] { return below(4) == 0 ? 0 : static_cast<double>(below(40)) / 4; };
  const double west = coordinate() + 180 * static_cast<double>(below(2));
  const double south = coordinate();
  const double east = west + extent() + (below(10) == 0 ? 170 : 0);
  return {wrapped(west), south, wrapped(east), south + extent()};
}

}  // namespace varve::test
