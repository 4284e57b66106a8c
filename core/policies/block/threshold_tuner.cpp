#include "core/policies/block/threshold_tuner.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

namespace varve::core {
namespace {

constexpr Ratio threshold_step{200};

/// A shorter trial would mostly measure where in a flush it happened to start.
constexpr std::uint64_t min_trial_flushes = 20;

/// The bottom level is tuned again once it has grown or shrunk by this factor.
constexpr Ratio drift{1500};

}  // namespace

ThresholdTuner::ThresholdTuner(const TreeShape& tree, Given given)
    : given_(std::move(given)), depth_(tree.depth()) {
  Decoder in(tree.notes, "the manifest");
  if (!in.done() && in.varint() == depth_) {
    stage_ = static_cast<Stage>(std::min(in.varint(), static_cast<std::uint64_t>(Stage::done)));
    is_bottom_full_ = in.varint() != 0;
    for (std::uint64_t* const number :
         {&learned_at_size_, &candidate_.thousandths, &best_.thousandths, &least_cost_, &merges_,
          &start_flushes_, &start_flushed_, &start_written_}) {
      *number = in.varint();
    }
    while (!in.done()) thresholds_.push_back({in.varint()});
  }
  const std::uint64_t size = size_of(tree.level(depth_));
  if (stage_ == Stage::done &&
      (drift.times(size) < learned_at_size_ || drift.times(learned_at_size_) < size)) {
    stage_ = Stage::full_bottom;
    merges_ = 0;
  }
  skip_what_is_given();
}

std::string ThresholdTuner::notes() const {
  std::string out;
  for (const std::uint64_t number :
       {std::uint64_t{depth_}, static_cast<std::uint64_t>(stage_),
        std::uint64_t{is_bottom_full_ ? 1U : 0U}, learned_at_size_, candidate_.thousandths,
        best_.thousandths, least_cost_, merges_, start_flushes_, start_flushed_, start_written_}) {
    put_varint(out, number);
  }
  for (const Ratio threshold : thresholds_) put_varint(out, threshold.thousandths);
  return out;
}

std::string ThresholdTuner::summary() const {
  if (stage_ != Stage::done) return "learning";
  std::vector<std::string> texts;
  texts.reserve(thresholds_.size());
  for (const Ratio threshold : thresholds_) texts.push_back(threshold.text());
  return fmt::format("tau={},beta={:d}",
                     texts.empty() ? "0" : fmt::format("{}", fmt::join(texts, "/")),
                     is_bottom_full_);
}

void ThresholdTuner::skip_what_is_given() {
  const bool are_moot = given_.is_bottom_full == false;
  while (level_on_trial() < depth_ && stage_ == Stage::thresholds &&
         (are_moot || !given_.thresholds.empty())) {
    thresholds_.push_back(
        given_.thresholds.empty()
            ? Ratio{0}
            : given_.thresholds[std::min(thresholds_.size(), given_.thresholds.size() - 1)]);
  }
  if (stage_ == Stage::thresholds && level_on_trial() >= depth_) stage_ = Stage::full_bottom;
  if (stage_ == Stage::thresholds || !given_.is_bottom_full) return;
  stage_ = Stage::done;
  is_bottom_full_ = *given_.is_bottom_full;
}

/// The level whose outgoing merges start and end the current trial.
std::uint32_t ThresholdTuner::level_on_trial() const {
  return stage_ == Stage::thresholds ? static_cast<std::uint32_t>(thresholds_.size() + 2)
                                     : depth_ - 1;
}

/// Whether a level is sometimes merged down whole. If not, the level is always nearly full, and a
/// full merge into it could never pay off.
bool ThresholdTuner::is_emptied(std::uint32_t level) const {
  return threshold(level + 1).thousandths > 0;
}

Ratio ThresholdTuner::threshold(std::uint32_t level) const {
  constexpr Ratio always{Ratio::one};
  constexpr Ratio never{0};
  if (stage_ == Stage::thresholds && level >= level_on_trial()) {
    if (level == level_on_trial()) return candidate_;
    return level == level_on_trial() + 1 ? always : never;
  }
  if (level < depth_)
    return is_emptied(level) && level - 2 < thresholds_.size() ? thresholds_[level - 2] : never;
  return stage_ == Stage::full_bottom || (stage_ == Stage::done && is_bottom_full_) ? always
                                                                                    : never;
}

std::uint64_t ThresholdTuner::written_into(const TreeShape& tree) const {
  const std::size_t levels = stage_ == Stage::thresholds ? level_on_trial() + 1 : SIZE_MAX;
  const std::span written =
      std::span(tree.merged_into).first(std::min(levels, tree.merged_into.size()));
  return std::reduce(written.begin(), written.end());
}

/// The bytes that merges have written during the trial, in thousandths of the bytes flushed.
std::uint64_t ThresholdTuner::cost(const TreeShape& tree) const {
  return (written_into(tree) - start_written_) * Ratio::one /
         std::max<std::uint64_t>(tree.flushed_size - start_flushed_, 1);
}

void ThresholdTuner::start_trial(const TreeShape& tree) {
  merges_ = 1;
  start_flushes_ = tree.flushes;
  start_flushed_ = tree.flushed_size;
  start_written_ = written_into(tree);
}

void ThresholdTuner::observe(const TreeShape& tree, std::uint32_t level, Ratio delta) {
  if (stage_ == Stage::done || level != level_on_trial()) return;
  // Partial merges first settle until they have moved the level's capacity, and are then measured
  // until they have moved twice its capacity.
  std::uint64_t min_merges = 1;
  if (stage_ == Stage::settling) min_merges = Ratio::one / delta.thousandths;
  if (stage_ == Stage::partial_bottom) min_merges = 2 * Ratio::one / delta.thousandths;
  if (merges_ > 0 && (merges_ < min_merges || tree.flushes - start_flushes_ < min_trial_flushes)) {
    ++merges_;
    return;
  }

  if (merges_ > 0 && stage_ == Stage::thresholds) {
    end_threshold_trial(tree);
  } else if (merges_ > 0) {
    end_bottom_trial(tree);
  }
  merges_ = 0;
  if (level == level_on_trial()) start_trial(tree);
}

void ThresholdTuner::end_threshold_trial(const TreeShape& tree) {
  const bool is_better = cost(tree) <= least_cost_;
  if (is_better) {
    least_cost_ = cost(tree);
    best_ = candidate_;
  }
  // One step past the best may be noise; two are not.
  candidate_.thousandths += threshold_step.thousandths;
  if (candidate_.thousandths <=
      std::min(Ratio::one, best_.thousandths + 2 * threshold_step.thousandths))
    return;
  thresholds_.push_back(best_);
  candidate_ = best_ = {0};
  least_cost_ = UINT64_MAX;
  skip_what_is_given();
}

void ThresholdTuner::end_bottom_trial(const TreeShape& tree) {
  if (stage_ == Stage::full_bottom) least_cost_ = cost(tree);
  if (stage_ == Stage::partial_bottom) {
    is_bottom_full_ = least_cost_ < cost(tree);
    learned_at_size_ = size_of(tree.level(depth_));
  }
  stage_ = static_cast<Stage>(static_cast<int>(stage_) + 1);
}

}  // namespace varve::core
