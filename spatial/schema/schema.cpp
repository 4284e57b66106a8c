#include "spatial/schema/schema.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>

#include "core/base/choice.h"
#include "core/btree/btree_kind.h"
#include "core/policies/registry.h"
#include "partitioners/partitioners.h"
#include "spatial/feature/record.h"
#include "spatial/geometry/geometry_codec.h"
#include "spatial/postings/record_packer.h"
#include "spatial/schema/settings.h"
#include "spatial/schema/store_counters.h"
#include "spatial/text/errors.h"
#include "varve/error.h"

namespace varve::spatial {
namespace {

/// A memory component addresses entries with 32 bits. It gets at most half of the budget, and half
/// of this limit cannot hold 2^32 entries.
constexpr std::uint64_t max_memory = std::uint64_t{256} << 30;

/// Every index adds work to every write and every flush.
constexpr std::size_t max_indexes = 64;

/// A square, so that the curve's cells are as wide as they are high.
constexpr Box geographic_extent{-180, -180, 180, 180};

constexpr std::array<std::string_view, 4> key_partitioner_names = {"none", "size", "local-range",
                                                                   "global-range"};
constexpr std::array<core::KeyPartitioner, 4> key_partitioners = {
    nullptr, core::cuts_by_size, partitioners::cuts_by_local_range,
    partitioners::cuts_by_global_range};

/// The memory budget over the size of a partition. Flushes are cut into a few partitions too: one
/// component that spanned all keys would chain every other partition into a single sub-merge.
constexpr std::uint64_t parts_per_budget = 16;

/// A setting of the primary tree.
constexpr std::string_view no_postings = "no postings";

core::KeyPartitioner key_partitioner(std::string_view name) {
  return key_partitioners.at(core::choice_of("primary partitioner", name, key_partitioner_names));
}

core::Pacing pacing_of(const Options& options) {
  using core::Pacing;
  if (options.io_rate != 0 && options.io_rate < Options::min_io_rate)
    throw_invalid_argument(
        fmt::format("an I/O rate must be 0 or at least 64KiB, and is {} bytes", options.io_rate));
  return {static_cast<Pacing::Rule>(
              core::choice_of("scheduler", options.scheduler, Pacing::rule_names)),
          static_cast<Pacing::Limit>(
              core::choice_of("component limit", options.component_limit, Pacing::limit_names)),
          options.io_rate};
}

void check_extent(const Box& extent) {
  const auto [west, south, east, north] = extent;
  if (west < east && south < north && std::isfinite(east - west) && std::isfinite(north - south))
    return;
  throw_invalid_argument(fmt::format(
      "the planar extent {},{},{},{} must be finite, with each minimum below its maximum", west,
      south, east, north));
}

/// A record's logical size, which depends only on its number of points and the length of its
/// properties, and not on how well they encode.
std::uint64_t size_of_record(const core::Entry& entry) {
  const RecordView record(entry);
  return encoded_points(record.geometry()) * 2 * sizeof(double) + record.properties().json_size();
}

std::shared_ptr<const core::TreeKind> side_tree_kind() {
  return core::btree_kind({.compresses_leaves = true});
}

}  // namespace

Schema::Schema(const core::Layout& layout) {
  assert(layout.trees[primary_tree].role == core::TreeRole::primary);
  for (const core::Tree& tree : layout.trees) {
    if (tree.role == core::TreeRole::spatial_index) add(Index::of(tree));
  }
  if (indexes.empty()) core::throw_damaged("the manifest", "it has no index");
  options.memory = layout.memory;
  if (layout.settings.contains("planar"))
    options.planar = decode_box(setting(layout.settings, "planar"));
  options.primary_partitioner = setting(layout.trees[primary_tree].settings, "partitioner");
  options.scheduler = core::Pacing::rule_names.at(static_cast<std::size_t>(layout.pacing.rule));
  options.component_limit =
      core::Pacing::limit_names.at(static_cast<std::size_t>(layout.pacing.limit));
  options.io_rate = layout.pacing.rate;
  options.max_dead_percent = layout.max_dead_percent;
  options.tag_index = !layout.trees[primary_tree].settings.contains(no_postings);
  options.primary_policy = layout.trees[primary_tree].policy->spec();
  options.index = indexes.front().definition().options;
}

Schema::Schema(const Options& given, const std::vector<IndexDefinition>& others) : options(given) {
  if (given.memory < Options::min_memory || given.memory > max_memory) {
    throw_invalid_argument(
        fmt::format("memory must be from 16KiB to 256GiB, and is {} bytes", given.memory));
  }
  if (others.size() >= max_indexes)
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("a store has at most {} indexes", max_indexes));
  if (given.max_dead_percent < 1 || given.max_dead_percent > 100) {
    throw_invalid_argument(fmt::format(
        "the percentage of dead entries must be from 1 to 100, and is {}", given.max_dead_percent));
  }
  if (given.planar) check_extent(*given.planar);
  const Box extent = given.planar.value_or(geographic_extent);
  add({{"default", given.index}, extent});
  for (const IndexDefinition& other : others) {
    if (std::ranges::any_of(
            indexes, [&](const Index& index) { return index.definition().name == other.name; })) {
      throw Error(ErrorCode::already_exists,
                  fmt::format("there is an index named '{}' already", other.name));
    }
    add({other, extent});
  }
  pacing_of(given);
  const auto policy = core::make_policy(given.primary_policy);
  if (key_partitioner(given.primary_partitioner) != nullptr && policy->has_levels()) {
    throw_invalid_argument(fmt::format(
        "the primary partitioner {} is for stack policies, and {} cuts its levels by itself",
        given.primary_partitioner, policy->spec()));
  }
  options.primary_policy = policy->spec();
  options.index = indexes.front().definition().options;
}

void Schema::add(Index index) {
  conditions_.add(index.definition().where);
  indexes.push_back(std::move(index));
}

core::Layout Schema::new_layout() const {
  core::Layout layout{.memory = options.memory,
                      .pacing = pacing_of(options),
                      .max_dead_percent = options.max_dead_percent,
                      .state = StoreCounters{}.encoded()};
  if (options.planar) layout.settings["planar"] = encode_box(*options.planar);
  core::Tree primary{core::TreeRole::primary,
                     "primary",
                     {{"partitioner", options.primary_partitioner},
                      {"part size", std::string(core::bytes_of_value(std::max<std::uint64_t>(
                                        options.memory / parts_per_budget, core::page_size)))}},
                     nullptr,
                     core::make_policy(options.primary_policy, options.memory)};
  if (!options.tag_index) primary.settings.emplace(no_postings, "");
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

core::Tree new_side_tree(std::string name) {
  return {core::TreeRole::side_tree,
          std::move(name),
          {},
          side_tree_kind(),
          core::make_policy("binomial:k=8")};
}

std::span<const core::Tree> side_trees_of(const core::Layout& layout) {
  return {std::ranges::find(layout.trees, core::TreeRole::side_tree, &core::Tree::role),
          layout.trees.end()};
}

std::shared_ptr<const core::TreeKind> kind_of(const core::Tree& tree) {
  if (tree.role == core::TreeRole::side_tree) return side_tree_kind();
  if (tree.role == core::TreeRole::spatial_index) return Index::kind_of(tree);
  const core::KeyPartitioner partitioner = key_partitioner(setting(tree.settings, "partitioner"));
  const auto part_size =
      core::Decoder(setting(tree.settings, "part size"), "the manifest").fixed<std::uint64_t>();
  return core::btree_kind({.size_of_value = size_of_record,
                           .partitioner = partitioner,
                           .part_size = partitioner != nullptr ? part_size : 0,
                           .new_packer = tree.settings.contains(no_postings)
                                             ? new_packer_without_postings
                                             : new_packer_with_postings});
}

}  // namespace varve::spatial

varve::Options varve::Options::normalized() const { return spatial::Schema(*this).options; }
