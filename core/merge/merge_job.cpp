#include "core/merge/merge_job.h"

#include <algorithm>
#include <cassert>
#include <deque>
#include <optional>
#include <thread>

#include "core/base/process.h"
#include "core/merge/component_output.h"
#include "core/merge/space_bounds.h"

namespace varve::core {
namespace {

/// Components below 1/`small_share` of the part size are merged with small neighbours.
constexpr std::uint64_t small_share = 8;

/// A huge tree gets larger parts than its kind asks for, so that it has about this many. Counting
/// the small components between them, it has at most about 16 times this many components.
constexpr std::uint64_t max_parts_of_tree = 1024;

Scheduler::Job job_of(const Tree& tree, std::size_t position, const Merge& merge) {
  Scheduler::Job job{.tree = position};
  for (const Components& run : merge.inputs) {
    for (const auto& component : run) job.bytes_left += component->bytes();
  }
  const TreeShape& shape = tree.shape;
  if (tree.policy->has_levels())
    job.gearing = shape.merged_size / std::max<std::uint64_t>(shape.flushes, 1);
  return job;
}

}  // namespace

MergeJob::MergeJob(const Site& site, const std::shared_ptr<const Layout>& layout, std::size_t tree,
                   Merge merge)
    : site_(site),
      tree_(tree),
      merge_(std::move(merge)),
      kind_(layout->trees[tree].kind),
      pacing_(layout->pacing),
      job_(job_of(layout->trees[tree], tree, merge_)) {
  const TreeShape& shape = layout->trees[tree].shape;
  input_ = {.older = shape.older_than(merge_),
            .form = merge_.form,
            .cuts = merge_.cuts,
            .reuses = merge_.reuses,
            .flush_size = shape.flush_size(),
            .least_part_size = size_of(shape.runs) / max_parts_of_tree,
            .memory = layout->memory,
            .layout = kind_->has_merge_filter() ? layout : nullptr};
}

void MergeJob::run(const Claim& claim) {
  if (input_.layout && merge_.form != MergeForm::move &&
      !is_worth_filtering(merge_, *kind_, *input_.layout))
    input_.layout = nullptr;
  if (merge_.form == MergeForm::move) {
    commit([&](TreeShape& shape) { shape.apply(merge_, merge_.oldest_first()); });
  } else if (merge_.form == MergeForm::stack && kind_->part_size() > 0 && !merge_.rewrites_all) {
    run_in_parts(claim);
  } else {
    run_whole();
  }
}

void MergeJob::run_whole() {
  std::optional<Scheduler::Turn> turn(std::in_place, site_.scheduler, pacing_, job_);
  ComponentOutput output(site_.versions, *kind_, *turn, site_.cancelled);
  input_.runs = kind_->with_pages_unchecked(merge_.inputs);
  kind_->merge(input_, output);
  turn.reset();  // Let other jobs write while this job waits for the manifest.
  commit([&](TreeShape& shape) { shape.apply(merge_, output.release()); });
}

/// Splits the merge into sub-merges, and runs them in waves of one for each core. Each wave is
/// committed separately, which frees the disk space of its inputs.
void MergeJob::run_in_parts(const Claim& claim) {
  std::vector<SubMerge> parts = sub_merges_of(
      merge_.inputs, std::max(kind_->part_size(), input_.least_part_size) / small_share);
  std::erase_if(parts, [](const SubMerge& part) { return part.is_move(); });
  if (!parts.empty()) {
    Scheduler::Turn turn(site_.scheduler, pacing_, job_);
    const std::size_t cores = std::max(std::thread::hardware_concurrency(), 1U);
    while (!parts.empty()) {
      const std::size_t stay = parts.size() - std::min(cores, parts.size());
      run_wave(std::span(parts).subspan(stay), turn, claim);
      parts.resize(stay);
    }
  }
  if (merge_.inputs.empty()) return;
  Components all = merge_.oldest_first();
  std::ranges::sort(all, {}, place_of);
  commit([&](TreeShape& shape) { shape.apply(merge_, std::move(all)); });
}

void MergeJob::run_wave(std::span<const SubMerge> wave, Scheduler::Turn& turn, const Claim& claim) {
  assert(!wave.empty());
  std::deque<ComponentOutput> outputs;
  while (outputs.size() < wave.size())
    outputs.emplace_back(site_.versions, *kind_, turn, site_.cancelled);
  const auto merge = [&](std::size_t i) {
    MergeInput input = input_;
    input.runs = kind_->with_pages_unchecked(wave[i].inputs);
    kind_->merge(input, outputs[i]);
  };
  std::vector<std::future<void>> others;
  for (std::size_t i = 1; i < wave.size(); ++i)
    others.push_back(start_thread([&, i] { merge(i); }));
  merge(0);
  for (std::future<void>& other : others) other.get();
  for (const ComponentOutput& output : outputs) claim(output.components());
  commit([&](TreeShape& shape) {
    for (std::size_t i = 0; i < wave.size(); ++i)
      shape.advance(merge_, wave[i].inputs, outputs[i].release());
  });
}

void MergeJob::commit(const std::function<void(TreeShape&)>& edit) const {
  site_.versions.commit([&](Layout& layout) { edit(layout.trees[tree_].shape); });
}

}  // namespace varve::core
