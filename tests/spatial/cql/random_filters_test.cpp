#include <fmt/format.h>
#include <gtest/gtest.h>

#include <array>
#include <functional>
#include <map>
#include <random>

#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"

namespace varve::test {
namespace {

/// A value as the naive evaluator sees it. Text that spells a number has both.
struct Known {
  std::string json;
  std::optional<std::string> text;
  std::optional<double> number;
};

const std::vector<Known>& known_values() {
  static const std::vector<Known> all = {
      {"1", {}, 1},        {"2", {}, 2},          {"2.0", {}, 2},       {"-3.5", {}, -3.5},
      {R"("2")", "2", 2},  {R"("10")", "10", 10}, {R"("02")", "02", 2}, {R"("ab")", "ab", {}},
      {R"("a")", "a", {}}, {R"("B")", "B", {}},   {R"("")", "", {}}};
  return all;
}

struct Row {
  std::map<std::string, const Known*> values;
  std::optional<Point> place;
};

using Logical = std::optional<bool>;

/// A filter, and what it means, made together without the library's help.
struct Made {
  std::string text;
  std::function<Logical(const Row&)> meaning;
};

std::optional<int> naive_order(const Known* a, const Known* b) {
  if (a == nullptr || b == nullptr) return std::nullopt;
  if (a->text && b->text) return a->text->compare(*b->text);
  if (!a->number || !b->number) return std::nullopt;
  if (*a->number == *b->number) return 0;
  return *a->number < *b->number ? -1 : 1;
}

Logical either(Logical a, Logical b) {
  if (a == true || b == true) return true;
  return a && b ? Logical(false) : std::nullopt;
}

Logical opposite(Logical a) { return a ? Logical(!*a) : std::nullopt; }

class FilterMaker {
 public:
  std::size_t below(std::size_t limit) { return random_() % limit; }
  std::string key() { return std::array{"a", "b", "c", "rare"}.at(below(4)); }
  const Known* value() { return &known_values()[below(known_values().size())]; }

  Made filter(int depth) {
    if (depth == 0 || below(4) == 0) return predicate();
    const Made a = filter(depth - 1);
    const Made b = filter(depth - 1);
    switch (below(5)) {
      case 0:
        return {"NOT " + a.text, [a](const Row& row) { return opposite(a.meaning(row)); }};
      case 1:
      case 2:
        return {fmt::format("({} OR {})", a.text, b.text),
                [a, b](const Row& row) { return either(a.meaning(row), b.meaning(row)); }};
      default:
        return {fmt::format("({} AND {})", a.text, b.text), [a, b](const Row& row) {
                  return opposite(either(opposite(a.meaning(row)), opposite(b.meaning(row))));
                }};
    }
  }

 private:
  struct Operand {
    std::string text;
    const Known* literal = nullptr;

    const Known* in(const Row& row) const {
      const auto found = row.values.find(text);
      return found == row.values.end() ? literal : found->second;
    }
  };

  Operand literal() {
    const Known* const known = value();
    return {known->text ? "'" + *known->text + "'" : known->json, known};
  }

  static Made comparison(const Operand& a, const std::string& sign, const Operand& b) {
    return {a.text + sign + b.text, [=](const Row& row) -> Logical {
              const std::optional<int> order = naive_order(a.in(row), b.in(row));
              if (!order) return std::nullopt;
              const char unequal = *order < 0 ? '<' : '>';
              return sign.find(*order == 0 ? '=' : unequal) != std::string::npos;
            }};
  }

  Made window() {
    const auto west = static_cast<double>(below(8));
    const auto south = static_cast<double>(below(8));
    return {
        fmt::format("S_INTERSECTS(geom, BBOX({}, {}, {}, {}))", west, south, west + 4, south + 5),
        [=](const Row& row) -> Logical {
          if (!row.place) return std::nullopt;
          return row.place->x >= west && row.place->x <= west + 4 && row.place->y >= south &&
                 row.place->y <= south + 5;
        }};
  }

  Made predicate() {
    const Operand property{key()};
    const std::string sign = std::array{"=", "=", "<>", "<", "<=", ">", ">="}.at(below(7));
    const Operand first = literal();
    const Operand second = literal();
    const bool is_wanted = below(3) != 0;
    switch (below(9)) {
      case 0:
        return comparison(property, sign, {key()});
      case 1:
        return comparison(first, sign, property);
      case 2:
        return {property.text + (is_wanted ? " IS NOT NULL" : " IS NULL"),
                [=](const Row& row) { return (property.in(row) != nullptr) == is_wanted; }};
      case 3:
        return {fmt::format("{} IN ({}, {})", property.text, first.text, second.text),
                [a = comparison(property, "=", first), b = comparison(property, "=", second)](
                    const Row& row) { return either(a.meaning(row), b.meaning(row)); }};
      case 4:
        return {fmt::format("{} NOT BETWEEN {} AND {}", property.text, first.text, second.text),
                [a = comparison(property, "<", first), b = comparison(property, ">", second)](
                    const Row& row) { return either(a.meaning(row), b.meaning(row)); }};
      case 5:
        return {property.text + " LIKE '_%2'", [=](const Row& row) -> Logical {
                  if (property.in(row) == nullptr) return std::nullopt;
                  const std::string text = property.in(row)->text.value_or(property.in(row)->json);
                  return text.size() > 1 && text.back() == '2';
                }};
      case 6:
        return window();
      default:
        return comparison(property, sign, first);
    }
  }

  std::mt19937 random_{11};
};

void put_random_row(FilterMaker& maker, std::map<std::string, Row>& rows, WriteBatch& batch) {
  const std::string id = std::to_string(maker.below(500));
  Row& row = rows[id] = {};
  std::string json = R"({"rare":null})";
  for (std::size_t left = maker.below(5); left > 0; --left) {
    const std::string key = maker.key();
    if (key == "rare" && maker.below(10) != 0) continue;
    json.insert(1, fmt::format(R"("{}":{},)", key, (row.values[key] = maker.value())->json));
  }
  if (maker.below(10) != 0)
    row.place = {static_cast<double>(maker.below(12)), static_cast<double>(maker.below(12))};
  batch.put(id, row.place ? Geometry(*row.place) : Geometry(), json);
}

TEST(RandomFilters, AgreeWithANaiveEvaluatorWithAndWithoutPostings) {
  const auto files = [] { return std::make_shared<MemoryFileSystem>(); };
  std::array stores = {create_in(files()), create_in(files(), {.tag_index = false}),
                       create_version_1_in(files(), {})};
  FilterMaker maker;
  std::map<std::string, Row> rows;
  for (const int writes : {600, 25, 40}) {
    WriteBatch batch;
    for (int i = 0; i < writes; ++i) {
      put_random_row(maker, rows, batch);
    }
    for (Database& store : stores) {
      store.flush();
      store.write(batch);
    }
  }

  std::map<std::string, int> plans;
  for (int i = 0; i < 700; ++i) {
    const Made made = maker.filter(i % 4);
    std::multiset<std::string> expected;
    for (const auto& [id, row] : rows) {
      if (made.meaning(row) == true) expected.insert(id);
    }
    for (const Database& store : stores) {
      ASSERT_EQ(texts_of(store.ids({.filter = made.text})), expected) << made.text;
      ASSERT_EQ(store.count({.filter = made.text}), expected.size()) << made.text;
    }
    ++plans[stores[0].explain({.filter = made.text}, Answer::ids).plan];
  }
  for (const char* const plan : {"scan", "spatial index", "tag index", "tag index and cells"})
    EXPECT_GT(plans[plan], 5) << plan;
}

}  // namespace
}  // namespace varve::test
