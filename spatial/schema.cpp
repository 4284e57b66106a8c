#include "spatial/schema.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/btree/btree_kind.h"
#include "core/choice.h"
#include "core/policies/registry.h"
#include "spatial/geometry_codec.h"
#include "spatial/record.h"
#include "spatial/rejection.h"
#include "spatial/settings.h"
#include "varve/error.h"

namespace varve::spatial {
namespace {

/// Positions in a memory component have 32 bits, and half of this cannot hold that many entries.
constexpr std::uint64_t max_memory = std::uint64_t{256} << 30;

/// Each adds to the work of every write and every flush.
constexpr std::size_t max_indexes = 64;

/// A square, so that the curve's cells are as wide as they are high.
constexpr Box geographic_extent{-180, -180, 180, 180};

void check_extent(const Box& extent) {
  const auto [west, south, east, north] = extent;
  if (west < east && south < north && std::isfinite(east - west) && std::isfinite(north - south))
    return;
  reject(fmt::format(
      "the planar extent {},{},{},{} must be finite, with each minimum below its maximum", west,
      south, east, north));
}

/// The same for any two features with as many points and as much text.
std::uint64_t size_of_record(std::string_view value) {
  const Record record = Record::read(value);
  return encoded_points(record.geometry) * 2 * sizeof(double) + record.properties.size();
}

}  // namespace

Schema::Schema(const core::Layout& layout) {
  for (const core::Tree& tree : std::span(layout.trees).subspan(tree_of_index(0)))
    indexes.push_back(Index::of(tree));
  if (indexes.empty()) core::throw_damaged("the manifest", "it has no index");
  options.memory = layout.memory;
  if (layout.settings.contains("planar"))
    options.planar = decode_box(setting(layout.settings, "planar"));
  options.primary_policy = layout.trees[primary_tree].policy->spec();
  options.index = indexes.front().definition().options;
}

Schema::Schema(const Options& given, const std::vector<IndexDefinition>& others) : options(given) {
  if (given.memory < Options::min_memory || given.memory > max_memory) {
    reject(fmt::format("memory must be from 16KiB to 256GiB, and is {} bytes", given.memory));
  }
  if (others.size() >= max_indexes)
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("a store has at most {} indexes", max_indexes));
  if (given.planar) check_extent(*given.planar);
  const Box extent = given.planar.value_or(geographic_extent);
  indexes.emplace_back(IndexDefinition{"default", given.index}, extent);
  for (const IndexDefinition& other : others) {
    if (std::ranges::any_of(
            indexes, [&](const Index& index) { return index.definition().name == other.name; })) {
      throw Error(ErrorCode::already_exists,
                  fmt::format("there is an index named '{}' already", other.name));
    }
    indexes.emplace_back(other, extent);
  }
  options.primary_policy = core::make_policy(given.primary_policy)->spec();
  options.index = indexes.front().definition().options;
}

core::Layout Schema::new_layout() const {
  core::Layout layout{.memory = options.memory, .state = Tally{}.encoded()};
  if (options.planar) layout.settings["planar"] = encode_box(*options.planar);
  core::Tree primary{"primary", {}, nullptr, core::make_policy(options.primary_policy)};
  primary.kind = kind_of(primary);
  layout.trees.push_back(primary);
  for (const Index& index : indexes) layout.trees.push_back(index.new_tree());
  return layout;
}

std::vector<IndexDefinition> Schema::other_indexes() const {
  std::vector<IndexDefinition> others;
  for (const Index& index : std::span(indexes).subspan(1)) others.push_back(index.definition());
  return others;
}

std::size_t Schema::index_named(std::string_view name) const {
  std::vector<std::string_view> names;
  names.reserve(indexes.size());
  for (const Index& index : indexes) names.push_back(index.definition().name);
  return core::choice_of("index", name, names);
}

std::shared_ptr<const core::TreeKind> kind_of(const core::Tree& tree) {
  return tree.settings.contains("structure") ? Index::kind_of(tree)
                                             : core::btree_kind({.size_of_value = size_of_record});
}

}  // namespace varve::spatial

varve::Options varve::Options::normalized() const { return spatial::Schema(*this).options; }
