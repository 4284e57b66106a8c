#include "spatial/schema.h"

#include <fmt/core.h>

#include <cmath>

#include "core/btree/btree.h"
#include "core/policies/registry.h"
#include "rtree/rtree.h"
#include "spatial/record.h"
#include "varve/error.h"

namespace varve {
namespace {

/// Positions in a memory component have 32 bits, and half of this cannot hold that many entries.
constexpr std::uint64_t max_memory = std::uint64_t{256} << 30;

/// A square, so that the curve's cells are as wide as they are high.
constexpr Box geographic_extent{-180, -180, 180, 180};

constexpr std::string_view origin = "the manifest";

std::string encoded(const Box& box) { return std::string(core::bytes_of_value(box)); }

Box decoded_box(std::string_view bytes) { return core::Decoder(bytes, origin).fixed<Box>(); }

const std::string& setting(const core::Settings& settings, std::string_view key) {
  const auto found = settings.find(key);
  if (found == settings.end())
    core::throw_damaged(origin, fmt::format("it lacks the setting '{}'", key));
  return found->second;
}

core::Tree new_tree(std::string name, const core::Settings& settings, std::string_view policy) {
  return {std::move(name), settings, spatial::kind_of(settings), core::make_policy(policy)};
}

}  // namespace

Options Options::normalized() const {
  if (memory < min_memory || memory > max_memory) {
    throw Error(ErrorCode::invalid_argument,
                fmt::format("memory must be from 16KiB to 256GiB, and is {} bytes", memory));
  }
  if (planar) {
    const auto [west, south, east, north] = *planar;
    if (!(west < east && south < north && std::isfinite(east - west) &&
          std::isfinite(north - south))) {
      throw Error(
          ErrorCode::invalid_argument,
          fmt::format(
              "the planar extent {},{},{},{} must be finite, with each minimum below its maximum",
              west, south, east, north));
    }
  }
  Options result = *this;
  result.primary_policy = core::make_policy(primary_policy)->spec();
  result.index.policy = core::make_policy(index.policy)->spec();
  return result;
}

core::Layout spatial::new_layout(const Options& given) {
  const Options options = given.normalized();
  core::Layout layout{.memory = options.memory, .state = Tally{}.encoded()};
  if (options.planar) layout.settings["planar"] = encoded(*options.planar);
  layout.trees.push_back(new_tree("primary", {{"structure", "btree"}}, options.primary_policy));
  layout.trees.push_back(new_tree("default",
                                  {{"structure", "rtree"},
                                   {"comparator", "hilbert"},
                                   {"partitioner", "none"},
                                   {"maintenance", "eager"},
                                   {"extent", encoded(options.planar.value_or(geographic_extent))}},
                                  options.index.policy));
  return layout;
}

std::shared_ptr<const core::TreeKind> spatial::kind_of(const core::Settings& tree) {
  if (setting(tree, "structure") == "btree") return core::btree_kind();
  return rtree::rtree_kind(rtree::Comparator(decoded_box(setting(tree, "extent"))));
}

spatial::Schema::Schema(const core::Layout& layout) {
  options.memory = layout.memory;
  if (layout.settings.contains("planar"))
    options.planar = decoded_box(setting(layout.settings, "planar"));
  options.primary_policy = layout.trees.at(primary_tree).policy->spec();
  options.index.policy = layout.trees.at(default_index).policy->spec();
}

}  // namespace varve
