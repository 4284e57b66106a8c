#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <map>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "tests/support/oracle.h"
#include "varve/varve.h"

namespace varve::test {

/// What a store should hold, as a plain map that is searched by brute force.
class Model {
 public:
  void put(const std::string& id, const std::string& wkt, const std::string& properties);
  void erase(const std::string& id) { rows_.erase(id); }

  std::multiset<std::string> ids(const Box& window) const;

  std::optional<Box> extent() const;

  /// The features whose properties have this text in them.
  Model only_with(std::string_view text) const;

  /// Whether the store has the same features, by a scan, by lookups, through its index and by tags.
  testing::AssertionResult equals(const Reader& store) const;

  /// Whether `count`, `ids` and `query` all give the model's answer.
  testing::AssertionResult answers_like(const Reader& store, const Box& window,
                                        Query query = {}) const;

  /// The same for a predicate and a shape.
  testing::AssertionResult answers_like(const Reader& store, Predicate predicate,
                                        const std::string& wkt) const;

  std::multiset<std::string> ids(Predicate predicate, const std::string& wkt) const;

 private:
  struct Row {
    std::string wkt;
    std::string properties;
    OracleShape shape;
  };

  testing::AssertionResult finds_tags_like(const Reader& store) const;
  bool holds(const Feature& feature) const;
  testing::AssertionResult gives(const Reader& store, const Query& query,
                                 const std::multiset<std::string>& expected) const;

  std::map<std::string, Row> rows_;
};

/// Seeded changes and windows. They lie on a coarse grid around the antimeridian and around the
/// origin, so that equal points, shared edges, moves back and wrapping all happen often.
class History {
 public:
  History(std::uint64_t seed, std::uint64_t ids) : random_(seed), ids_(ids) {}

  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }

  /// Puts, moves, moves back and erases, which the model undergoes at once.
  WriteBatch batch(Model& model, std::uint64_t size);

  Box window();

  /// As WKT; empty for none.
  std::string geometry();

 private:
  std::string id();
  std::string shape(double x, double y);
  double coordinate() { return static_cast<double>(below(49)) / 4 - 6; }

  std::mt19937_64 random_;
  std::uint64_t ids_;
  std::uint64_t writes_ = 0;
  std::map<std::string, std::vector<std::string>> past_;
};

/// Options with tiny buffers that between them have every primary policy that works on keys, every
/// primary partitioner, every scheduler and both component limits.
std::vector<Options> primary_modes();

/// The ids of a range, as text.
std::multiset<std::string> texts_of(Range<Id> ids);

}  // namespace varve::test
