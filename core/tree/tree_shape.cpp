#include "core/tree/tree_shape.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <unordered_set>
#include <utility>

namespace varve::core {
namespace {

/// The run that these components were chosen from.
template <class Runs>
auto run_of(Runs& runs, const Components& chosen) {
  const auto run = std::ranges::find_if(runs, [&](const Run& candidate) {
    return std::ranges::any_of(candidate.components, [&](const auto& component) {
      return component->contains(*chosen.front());
    });
  });
  assert(run != runs.end());
  return run;
}

/// Returns `run` without `chosen`, which must be components of the run or slices of them, in the
/// run's order.
Components without(const Components& run, const Components& chosen) {
  Components rest;
  auto next = chosen.begin();
  for (std::shared_ptr<const Component> left : run) {
    for (; left && next != chosen.end() && left->contains(**next); ++next) {
      const std::uint64_t before = (*next)->blocks().first - left->blocks().first;
      const std::uint64_t through = before + (*next)->blocks().count;
      if (before > 0) rest.push_back(left->slice({0, before}));
      const std::uint64_t after = left->blocks().count - through;
      left = after > 0 ? left->slice({through, after}) : nullptr;
    }
    if (left) rest.push_back(std::move(left));
  }
  return rest;
}

void remove_inputs(std::vector<Run>& runs, const std::vector<Components>& inputs) {
  for (const Components& chosen : inputs) {
    Components& components = run_of(runs, chosen)->components;
    components = without(components, chosen);
  }
}

auto place_in(const Components& run, const std::shared_ptr<const Component>& component) {
  return std::ranges::upper_bound(run, place_of(component), {}, place_of);
}

bool fits_in(const Components& run, const std::shared_ptr<const Component>& component) {
  const auto next = place_in(run, component);
  const Bounds& bounds = component->bounds();
  return (next == run.end() || bounds.may_share_run((*next)->bounds())) &&
         (next == run.begin() || bounds.may_share_run((*std::prev(next))->bounds()));
}

void replace_runs(std::vector<Run>& runs, const Merge& merge, Components output) {
  const auto newest = run_of(runs, merge.inputs.front());
  const auto oldest = run_of(runs, merge.inputs.back());
  Run merged{merge.level, oldest->first_flush, newest->last_flush, std::move(output)};
  const auto place = runs.erase(newest, oldest + 1);
  if (!merged.components.empty()) runs.insert(place, std::move(merged));
}

/// Adds the output to its level. Each component sinks from the level's newest run towards its
/// oldest, and stops just above the first run that it conflicts with. If it conflicts with the
/// newest run, it starts a new run.
void join_level(std::vector<Run>& runs, const Merge& merge, const Components& output) {
  const auto source = run_of(runs, merge.inputs.front());
  if (source->level != merge.level) source->cursor.emplace(place_of(merge.inputs.front().back()));
  const Run arrival{merge.level, source->first_flush, source->last_flush, {}};
  remove_inputs(runs, merge.inputs);

  for (const auto& component : output) {
    const auto level = std::ranges::equal_range(runs, merge.level, {}, &Run::level);
    auto run = std::ranges::find_if_not(
        level, [&](const Run& candidate) { return fits_in(candidate.components, component); });
    run = run == level.begin() ? runs.insert(run, arrival) : std::prev(run);
    run->last_flush = std::max(run->last_flush, arrival.last_flush);
    run->components.insert(place_in(run->components, component), component);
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

Components Merge::oldest_first() const {
  Components all;
  for (const Components& run : inputs) all.insert(all.begin(), run.begin(), run.end());
  return all;
}

void TreeShape::add_flush(Components output) {
  if (output.empty()) return;
  ++flushes;
  flushed_size += size_of(output);
  for (const auto& component : output) written_blocks += component->blocks().count;
  runs.insert(runs.begin(), {0, flushes, flushes, std::move(output)});
}

/// An output component in the file of an input was reused, and does not count as written.
void TreeShape::count_writes(const Merge& merge, const Components& output) {
  std::unordered_set<std::uint64_t> reused;
  for (const Components& run : merge.inputs) {
    for (const auto& component : run) {
      if (component->blocks().count > 0) reused.insert(component->record().file);
    }
  }
  merged_into.resize(std::max<std::size_t>(merged_into.size(), merge.level + 1));
  for (const auto& component : output) {
    if (reused.contains(component->record().file)) continue;
    merged_size += component->size();
    merged_into[merge.level] += component->size();
    written_blocks += component->blocks().count;
  }
}

void TreeShape::apply(const Merge& merge, Components output) {
  assert(!merge.inputs.empty());
  if (merge.form != MergeForm::move) {
    ++merges;
    count_writes(merge, output);
  }
  answered = std::max(answered, merge.answers);
  if (merge.notes) notes = *merge.notes;
  if (merge.form == MergeForm::stack) {
    replace_runs(runs, merge, std::move(output));
  } else {
    join_level(runs, merge, output);
  }
}

void TreeShape::advance(Merge& merge, const std::vector<Components>& done,
                        const Components& output) {
  count_writes(merge, output);
  const auto first = run_of(runs, merge.inputs.front()) - runs.begin();
  const auto last = run_of(runs, merge.inputs.back()) - runs.begin();
  assert(merge.form == MergeForm::stack && first <= last);
  remove_inputs(runs, done);
  // No other input has any of these keys, so the output could join any of the merge's runs.
  Components& oldest = runs[static_cast<std::size_t>(last)].components;
  for (const auto& component : output) oldest.insert(place_in(oldest, component), component);

  // Drop the runs that are now empty, and extend their neighbours' flush ranges to cover the gaps.
  std::vector<Run> left;
  const Run whole{0,
                  runs[static_cast<std::size_t>(last)].first_flush,
                  runs[static_cast<std::size_t>(first)].last_flush,
                  {}};
  std::copy_if(runs.begin() + first, runs.begin() + last + 1, std::back_inserter(left),
               [](const Run& run) { return !run.components.empty(); });
  for (std::size_t i = 0; i < left.size(); ++i) {
    left[i].last_flush =
        i == 0 ? whole.last_flush : std::max(left[i - 1].first_flush - 1, left[i].last_flush);
  }
  if (!left.empty()) left.back().first_flush = whole.first_flush;
  merge.inputs = Merge::of_runs(left).inputs;
  runs.insert(runs.erase(runs.begin() + first, runs.begin() + last + 1), left.begin(), left.end());
}

void TreeShape::restack() {
  answered = std::max<std::uint64_t>(flushes, 1) - 1;
  if (std::ranges::all_of(runs, [](const Run& run) { return run.level == 0; })) return;
  // Give each run a share of the flushes in proportion to its size, leaving at least one flush for
  // each older run.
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

std::span<const Run> TreeShape::level(std::uint32_t number) const {
  const auto found = std::ranges::equal_range(runs, number, {}, &Run::level);
  return {found.begin(), found.end()};
}

std::vector<Components> TreeShape::older_than(const Merge& merge) const {
  const std::unique_ptr<Bounds> bounds = bounds_of(merge.oldest_first());
  std::vector<Components> older;
  auto input = merge.inputs.begin() + 1;
  for (const Run& run : std::span(run_of(runs, merge.inputs.front()) + 1, runs.end())) {
    Components met = overlapping(run.components, *bounds);
    const auto is_source = [&](const auto& component) {
      return component->contains(*input->front());
    };
    if (input != merge.inputs.end() && std::ranges::any_of(met, is_source))
      met = without(met, *input++);
    if (!met.empty()) older.push_back(std::move(met));
  }
  return older;
}

std::uint64_t TreeShape::flush_size() const {
  // A quarter of the mappings that Linux allows a process.
  constexpr std::uint64_t max_parts = 16384;
  return std::max({flushed_size / std::max<std::uint64_t>(flushes, 1), size_of(runs) / max_parts,
                   least_flush_size, std::uint64_t{1}});
}

double TreeShape::write_amplification() const {
  if (flushed_size == 0) return 0;
  return static_cast<double>(flushed_size + merged_size) / static_cast<double>(flushed_size);
}

}  // namespace varve::core
