#include "core/policies/tree_shape.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace varve::core {
namespace {

/// The run that these components were chosen from.
template <class Runs>
auto run_of(Runs& runs, const Components& chosen) {
  const auto run = std::ranges::find_if(runs, [&](const Run& candidate) {
    return std::ranges::find(candidate.components, chosen.front()) != candidate.components.end();
  });
  assert(run != runs.end());
  return run;
}

void replace_runs(std::vector<Run>& runs, const Merge& merge, Components output) {
  const auto newest = run_of(runs, merge.inputs.front());
  const auto oldest = run_of(runs, merge.inputs.back());
  Run merged{merge.level, oldest->first_flush, newest->last_flush, std::move(output)};
  const auto place = runs.erase(newest, oldest + 1);
  if (!merged.components.empty()) runs.insert(place, std::move(merged));
}

void join_level(std::vector<Run>& runs, const Merge& merge, const Components& output) {
  const auto source = run_of(runs, merge.inputs.front());
  source->cursor.emplace(place_of(merge.inputs.front().back()));
  const Run arrival{merge.level, source->first_flush, source->last_flush, {}};

  for (const Components& chosen : merge.inputs) {
    auto next = chosen.begin();  // They are in their run's order.
    std::erase_if(run_of(runs, chosen)->components, [&](const auto& component) {
      const bool is_chosen = next != chosen.end() && *next == component;
      if (is_chosen) ++next;
      return is_chosen;
    });
  }
  auto level = std::ranges::lower_bound(runs, merge.level, {}, &Run::level);
  if (level == runs.end() || level->level != merge.level) level = runs.insert(level, arrival);
  level->last_flush = std::max(level->last_flush, arrival.last_flush);
  for (const auto& component : output) {
    level->components.insert(
        std::ranges::upper_bound(level->components, place_of(component), {}, place_of), component);
  }
  std::erase_if(runs, [](const Run& run) { return run.components.empty(); });
}

}  // namespace

std::uint64_t size_of(std::span<const Run> runs) {
  std::uint64_t total = 0;
  for (const Run& run : runs) total += run.size();
  return total;
}

Merge Merge::of_runs(std::span<const Run> runs) {
  Merge merge;
  merge.inputs.reserve(runs.size());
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
  if (merge.form != Merge::Form::move) {
    ++merges;
    merged_size += size_of(output);
  }
  answered = std::max(answered, merge.answers);
  if (merge.form == Merge::Form::stack) {
    replace_runs(runs, merge, std::move(output));
  } else {
    join_level(runs, merge, output);
  }
}

void TreeShape::restack() {
  answered = std::max<std::uint64_t>(flushes, 1) - 1;
  if (std::ranges::all_of(runs, [](const Run& run) { return run.level == 0; })) return;
  // Each run is given a share of the flushes by its size, and leaves one for each older run.
  const double flushes_per_byte = static_cast<double>(flushes) / static_cast<double>(size_of(runs));
  std::uint64_t left = flushes;
  std::uint64_t older = runs.size();
  for (Run& run : runs) {
    --older;
    const auto share =
        older == 0 ? left
                   : static_cast<std::uint64_t>(static_cast<double>(run.size()) * flushes_per_byte);
    const std::uint64_t taken =
        std::clamp<std::uint64_t>(share, 1, left > older ? left - older : 1);
    run = {0, left - taken + 1, left, std::move(run.components)};
    left = std::max<std::uint64_t>(left - taken, 1);
  }
}

bool TreeShape::is_bottom(const Merge& merge) const {
  const std::span older(run_of(runs, merge.inputs.back()) + 1, runs.end());
  return std::ranges::all_of(merge.inputs, [&](const Components& chosen) {
    const std::unique_ptr<Bounds> bounds = bounds_of(chosen);
    return std::ranges::all_of(
        older, [&](const Run& run) { return overlapping(run.components, *bounds).empty(); });
  });
}

std::uint64_t TreeShape::flush_size() const {
  constexpr std::uint64_t max_parts =
      16384;  // A quarter of the mappings that Linux allows a process.
  return std::max({flushed_size / std::max<std::uint64_t>(flushes, 1), size_of(runs) / max_parts,
                   std::uint64_t{1}});
}

double TreeShape::write_amplification() const {
  if (flushed_size == 0) return 0;
  return static_cast<double>(flushed_size + merged_size) / static_cast<double>(flushed_size);
}

}  // namespace varve::core
