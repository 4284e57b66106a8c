#include "core/policies/tree_shape.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace varve::core {
namespace {

std::uint64_t size_of(const Components& components) {
  std::uint64_t total = 0;
  for (const auto& component : components) total += component->size();
  return total;
}

/// The position of the run that these components were chosen from.
std::size_t run_of(const std::vector<Run>& runs, const Components& chosen) {
  const auto run = std::ranges::find_if(runs, [&](const Run& candidate) {
    return std::ranges::find(candidate.components, chosen.front()) != candidate.components.end();
  });
  assert(run != runs.end());
  return static_cast<std::size_t>(run - runs.begin());
}

std::unique_ptr<Bounds> bounds_of(const Merge& merge) {
  std::unique_ptr<Bounds> all;
  for (const Components& chosen : merge.inputs) {
    for (const auto& component : chosen) {
      all = component->bounds().united(all ? *all : component->bounds());
    }
  }
  return all;
}

}  // namespace

std::uint64_t Run::size() const { return size_of(components); }

Merge Merge::of_runs(std::span<const Run> runs) {
  Merge merge;
  for (const Run& run : runs) merge.inputs.push_back(run.components);
  return merge;
}

void TreeShape::add_flush(Components output) {
  if (output.empty()) return;
  ++flushes;
  flushed_size += size_of(output);
  runs.insert(runs.begin(), {0, flushes, flushes, std::move(output)});
}

void TreeShape::apply(const Merge& merge, Components output) {
  ++merges;
  merged_size += size_of(output);
  const auto newest =
      runs.begin() + static_cast<std::ptrdiff_t>(run_of(runs, merge.inputs.front()));
  const auto oldest = runs.begin() + static_cast<std::ptrdiff_t>(run_of(runs, merge.inputs.back()));
  Run merged{0, oldest->first_flush, newest->last_flush, std::move(output)};
  const auto place = runs.erase(newest, oldest + 1);
  if (!merged.components.empty()) runs.insert(place, std::move(merged));
}

bool TreeShape::is_bottom(const Merge& merge) const {
  const std::unique_ptr<Bounds> bounds = bounds_of(merge);
  for (const Run& older : std::span(runs).subspan(run_of(runs, merge.inputs.back()) + 1)) {
    for (const auto& component : older.components) {
      if (component->bounds().overlaps(*bounds)) return false;
    }
  }
  return true;
}

double TreeShape::write_amplification() const {
  if (flushed_size == 0) return 0;
  return static_cast<double>(flushed_size + merged_size) / static_cast<double>(flushed_size);
}

}  // namespace varve::core
