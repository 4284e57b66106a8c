#include "spatial/query/costs.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/btree/btree_component.h"
#include "core/btree/btree_memory.h"
#include "rtree/search/estimate.h"
#include "spatial/postings/group_postings.h"
#include "spatial/refiners/distance_refiner.h"
#include "spatial/refiners/window.h"

namespace varve::spatial {
namespace {

// Costs in nanoseconds, as measured on a store of OSM data in the page cache. Only their ratios
// matter, and only roughly: near a tie either choice is good.
constexpr double cost_of_index_entry = 150;
constexpr double cost_of_index_entry_by_distance = 400;
constexpr double cost_of_starting_on_postings = 2000;
constexpr double cost_of_group = 150;
constexpr double cost_of_posting = 6;
constexpr double cost_of_posting_by_distance = 25;
constexpr double cost_of_listed_record = 40;

/// Entries in memory get their postings when a query first needs them, and later queries share that
/// cost.
constexpr double cost_of_entry_in_memory = 1;

constexpr std::size_t sampled_groups = 16;
constexpr std::size_t sampled_entries_in_memory = 32;

constexpr double metres_per_degree = 111'000;

/// The size of the primary tree.
struct Primary {
  explicit Primary(const core::TreeView& tree) {
    for (const core::MemoryView& memory : tree.memory) in_memory += memory.entries;
    for (const core::Run& run : tree.tree.shape.runs) {
      for (const auto& component : run.components) {
        groups += core::as_btree(component).groups().size();
        on_disk += component->record().contents.entries;
      }
    }
  }

  std::uint64_t groups = 0;
  std::uint64_t on_disk = 0;
  std::uint64_t in_memory = 0;
};

/// Estimates from the groups that hold evenly spaced entries, or from all groups if they are few.
double postings_on_disk(const core::Tree& tree, const Primary& size, const TagQuery& tags) {
  const auto spacing = static_cast<double>(size.on_disk) / sampled_groups;
  double passed = spacing / 2;
  double postings = 0;
  for (const core::Run& run : tree.shape.runs) {
    for (const auto& component : run.components) {
      const std::span<const core::LeafGroup> groups = core::as_btree(component).groups();
      double in_groups = 0;
      for (const core::LeafGroup& group : groups) in_groups += group.entries;
      const double own_share =
          static_cast<double>(component->record().contents.entries) / in_groups;
      for (const core::LeafGroup& group : groups) {
        passed += own_share * group.entries;
        const double samples = std::floor(passed / spacing);
        passed -= samples * spacing;
        const double weight =
            size.groups <= sampled_groups ? own_share : samples * spacing / group.entries;
        if (weight > 0)
          postings += weight * static_cast<double>(GroupPostings(group).estimate(tags));
      }
    }
  }
  return postings;
}

double postings_in_memory(const core::TreeView& tree, const Plan& plan) {
  double postings = 0;
  for (const auto& [component, entries] : tree.memory) {
    const std::size_t spacing = entries / sampled_entries_in_memory + 1;
    for (std::size_t i = 0; i < entries; i += spacing) {
      const core::Entry entry =
          static_cast<const core::BTreeMemory&>(*component)[static_cast<std::uint32_t>(i)];
      if (entry.value && plan.filter().admits(RecordView(entry)))
        postings += static_cast<double>(spacing);
    }
  }
  return postings;
}

/// A box around the query's place; nothing if it may reach anywhere.
std::optional<Box> box_around(const Query& query, bool is_geographic) {
  const std::optional<Box> shape = query.geometry ? query.geometry->bounds() : query.window;
  if (!query.radius) return query.nearest && !query.near ? std::nullopt : shape;
  const Box from = query.near ? box_of({query.near->x, query.near->y}) : shape.value_or(Box());
  const double height = *query.radius / (is_geographic ? metres_per_degree : 1);
  const double width = height / (is_geographic ? std::cos(from.north * std::numbers::pi / 180) : 1);
  const Box box{from.west - width, from.south - height, from.east + width, from.north + height};
  const bool is_sound = height >= 0 && width >= 0 && from.south <= from.north &&
                        box.west <= box.east && rtree::covers(rtree::everywhere, box);
  return is_sound && (!is_geographic || width <= 180) ? std::optional(box) : std::nullopt;
}

/// The share of the entries on disk that are in groups which meet the box. The others are skipped.
double share_of_groups_in(const core::Tree& tree, const std::optional<Box>& box) {
  if (!box || box->west > box->east) return 1;
  double all = 1;
  double met = 1;
  for (const core::Run& run : tree.shape.runs) {
    for (const auto& component : run.components) {
      for (const core::LeafGroup& group : core::as_btree(component).groups()) {
        all += group.entries;
        if (rtree::meet(GroupPostings(group).bounds(), *box)) met += group.entries;
      }
    }
  }
  return met / all;
}

/// The entries of the plan's index, and those of them in the query's place.
struct IndexEntries {
  double all;
  double in_place;
};

IndexEntries index_entries(const core::Version& version, const Plan& plan, const Query& query) {
  const core::TreeView tree = version.tree(plan.tree());
  double all = 1;
  for (const core::MemoryView& memory : tree.memory) all += static_cast<double>(memory.entries);
  for (const core::Run& run : tree.tree.shape.runs) {
    for (const auto& component : run.components)
      all += static_cast<double>(component->record().contents.entries);
  }
  const std::optional<Box> box = box_around(query, plan.is_geographic());
  if (!box) return {all, all};
  // A B+-tree on a curve has no counts. The geometric mean is the least bad guess for any window.
  if (!plan.index().is_rtree()) return {all, std::sqrt(all)};
  const rtree::IndexView& view = rtree::IndexView::of(tree);
  return {all, rtree::estimate_entries(view, window_of(*box, plan.is_geographic(), view.bounds()))};
}

}  // namespace

bool are_postings_cheaper(const core::Version& version, const Plan& plan, const Query& query) {
  const core::TreeView primary = version.tree(primary_tree);
  const Primary size(primary);
  const IndexEntries entries = index_entries(version, plan, query);
  const double cost_of_entry =
      is_by_distance(query) ? cost_of_index_entry_by_distance : cost_of_index_entry;
  const double least_cost = cost_of_starting_on_postings +
                            static_cast<double>(size.groups) * cost_of_group +
                            static_cast<double>(size.in_memory) * cost_of_entry_in_memory;
  if (entries.in_place * cost_of_entry <= least_cost) return false;

  // Tags and places are taken to be independent. Either way of searching stops at the limit.
  const double postings =
      postings_on_disk(primary.tree, size, plan.tags()) + postings_in_memory(primary, plan);
  const double matches = entries.in_place * std::min(postings / entries.all, 1.0);
  const auto limit = static_cast<double>(limit_of(query));
  const double needed_share = matches > limit ? limit / matches : 1;
  const double read =
      postings * share_of_groups_in(primary.tree, box_around(query, plan.is_geographic()));
  const double cost_of_postings =
      read * (is_by_distance(query) ? cost_of_posting_by_distance : cost_of_posting) +
      needed_share * matches * cost_of_listed_record;
  return least_cost + cost_of_postings < needed_share * entries.in_place * cost_of_entry;
}

}  // namespace varve::spatial
