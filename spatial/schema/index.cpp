#include "spatial/schema/index.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/base/choice.h"
#include "core/policies/registry.h"
#include "partitioners/partitioners.h"
#include "rtree/curve_index/curve_index.h"
#include "rtree/rtree.h"
#include "spatial/filter/conditions.h"
#include "spatial/schema/lazy_ids.h"
#include "spatial/schema/settings.h"
#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"
#include "varve/error.h"

namespace varve::spatial {
namespace {

using Names = std::array<std::string_view, 2>;

constexpr Names maintenance_names = {"eager", "lazy"};
constexpr Names structure_names = {"rtree", "btree"};
constexpr std::array<std::string_view, 4> partitioner_names = {"size", "str", "rstar-grove",
                                                               "none"};
constexpr std::array partitioner_makers = {partitioners::make_size, partitioners::make_str,
                                           partitioners::make_rstar_grove};

constexpr std::size_t max_name_size = 64;

void check_name(std::string_view name) {
  const auto is_plain = [](char c) { return static_cast<unsigned char>(c) > ' ' && c != '\x7f'; };
  if (name.empty() || name.size() > max_name_size || !std::ranges::all_of(name, is_plain) ||
      !is_utf8(name)) {
    throw_invalid_argument(
        fmt::format("'{}' cannot name an index: a name is one word of at most {} bytes",
                    excerpt(name), max_name_size));
  }
}

std::string partitioner_in_effect(const IndexOptions& options, const core::MergePolicy& policy) {
  if (options.partitioner.empty()) return policy.has_levels() ? "size" : "none";
  core::choice_of("partitioner", options.partitioner, partitioner_names);
  if (options.partitioner == "none" && policy.has_levels()) {
    throw_invalid_argument(
        "a leveled policy needs a partitioner; choose from: size, str, rstar-grove");
  }
  if (options.structure == "btree" && options.partitioner != "none" &&
      options.partitioner != "size") {
    throw_invalid_argument(
        fmt::format("the structure btree can only be cut in key order, which {} does not do; "
                    "choose from: size, none",
                    options.partitioner));
  }
  return options.partitioner;
}

}  // namespace

Index::Index(IndexDefinition definition, const Box& extent)
    : definition_(std::move(definition)),
      extent_(extent),
      comparator_(extent,
                  static_cast<rtree::Comparator::Curve>(core::choice_of(
                      "comparator", definition_.options.comparator, rtree::Comparator::names))),
      is_lazy_(core::choice_of("maintenance strategy", definition_.options.maintenance,
                               maintenance_names) == 1),
      is_rtree_(core::choice_of("structure", definition_.options.structure, structure_names) == 0) {
  check_name(definition_.name);
  check_conditions(definition_.where);
  const auto policy = core::make_policy(definition_.options.policy);
  if (policy->needs_keys()) {
    throw_invalid_argument(
        fmt::format("{} works on the key ranges of the primary tree, and means nothing for a "
                    "spatial index; give it as `primary_policy`",
                    policy->spec()));
  }
  definition_.options.policy = policy->spec();
  partitioner_ = partitioner_in_effect(definition_.options, *policy);
}

Index Index::of(const core::Tree& tree) {
  const auto value = [&](std::string_view key) { return setting(tree.settings, key); };
  const IndexOptions options{tree.policy->spec(), value("comparator"), value("partitioner"),
                             value("maintenance"), value("structure")};
  Index index({tree.name, options, decode_conditions(value("where"))}, decode_box(value("extent")));
  index.is_usable_ = !tree.settings.contains("given up");
  return index;
}

void Index::mark_unusable(core::Tree& tree) {
  tree.shape.runs.clear();
  tree.settings["given up"];
}

void Index::require_usable() const {
  if (!is_usable_)
    core::throw_damaged("the index " + definition_.name,
                        "its repair has not ended; run varve repair");
}

std::shared_ptr<const core::TreeKind> Index::kind_of(const core::Tree& tree) {
  return of(tree).kind();
}

std::shared_ptr<const core::TreeKind> Index::kind() const {
  const core::MergeFilter merge_filter = is_lazy_ ? core::MergeFilter(filter_lazy_ids) : nullptr;
  const std::size_t partitioner = core::choice_of("partitioner", partitioner_, partitioner_names);
  const bool is_partitioned = partitioner < partitioner_makers.size();
  if (!is_rtree_) return rtree::curve_index_kind(is_partitioned, merge_filter);
  return rtree::rtree_kind(
      comparator_, is_partitioned ? partitioner_makers[partitioner]() : nullptr, merge_filter);
}

core::Tree Index::new_tree() const {
  const IndexOptions& options = definition_.options;
  return {core::TreeRole::spatial_index,
          definition_.name,
          {{"comparator", options.comparator},
           {"partitioner", options.partitioner},
           {"maintenance", options.maintenance},
           {"structure", options.structure},
           {"where", encode_conditions(definition_.where)},
           {"extent", encode_box(extent_)}},
          kind(),
          core::make_policy(options.policy)};
}

bool Index::has_same_entries_as(const Index& other) const {
  return other.is_usable_ && is_lazy_ == other.is_lazy_ && is_rtree_ == other.is_rtree_ &&
         extent_ == other.extent_ &&
         definition_.options.comparator == other.definition_.options.comparator &&
         definition_.where == other.definition_.where;
}

void Index::put_change(std::string& section, const core::Key& id, std::uint64_t sequence,
                       const std::optional<Box>& old_box, const std::optional<Box>& new_box) const {
  const auto put = [&](const rtree::Entry& entry) {
    if (is_rtree_) return rtree::put_entry(section, entry);
    rtree::put_curve_entry(section, comparator_, entry);
  };
  if (is_lazy_) {
    if (new_box) put({*new_box, lazy_id(id, sequence).view()});
  } else if (old_box != new_box) {
    if (old_box) put({*old_box, id, true});
    if (new_box) put({*new_box, id, false});
  }
}

}  // namespace varve::spatial
