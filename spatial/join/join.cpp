#include "spatial/join/join.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/base/process.h"
#include "spatial/cql/pushdown.h"

namespace varve::spatial {
namespace {

/// A task is a subtree of at most this level, which has 4,096 inputs.
constexpr std::uint32_t max_task_level = 4;

/// With this many tasks for each thread, the threads end at about the same time.
constexpr std::size_t least_tasks_per_worker = 4;

/// The query of each input, with an empty shape in its place.
Query query_of(const JoinOptions& options, bool is_geographic) {
  Query query{.geometry = Geometry(Outline{{{GeometryType::geometry_collection, 0}}, {}}),
              .predicate = options.predicate,
              .radius = options.radius,
              .nearest = options.nearest,
              .where = options.where,
              .index = options.index,
              .types = options.types};
  // A filter that only means conditions of `where` need not be parsed for each query.
  if (!options.filter.empty() &&
      cql::move_into_query(cql::parse(options.filter, is_geographic), query)) {
    query.where = options.where;
    query.filter = options.filter;
  }
  return query;
}

std::uint32_t task_level_of(const BoxTree& inputs) {
  std::uint32_t level = std::min(inputs.root().level, max_task_level);
  while (level > 1 && inputs.nodes_on(level) < least_tasks_per_worker * core::parallel_workers())
    --level;
  return level;
}

}  // namespace

Join::Join(const core::Version& version, JoinInput input, const JoinOptions& options)
    : version_(version),
      is_geographic_(Schema::of(version.layout()).is_geographic()),
      query_(query_of(options, is_geographic_)),
      keeps_unmatched_(options.keep_unmatched),
      progress_(options.on_progress),
      batch_(std::move(input), is_geographic_, has_distances()) {
  const Matches trial(version, query_, Answer::ids);  // It throws now what each query would.
  query_.geometry.reset();
  const auto make = has_distances() ? distance_searcher : predicate_searcher;
  searchers_.resize(core::parallel_workers());
  for (std::unique_ptr<Searcher>& searcher : searchers_)
    searcher = make(version, query_, is_geographic_);
}

/// Moves on past the last round.
bool Join::has_more_inputs() {
  progress_.reach(batch_.position_of(end_));
  first_ = end_;
  if (first_ < batch_.size()) return true;
  first_ = end_ = 0;
  return batch_.advance();
}

Round& Join::search(std::size_t inputs, bool lists_matches) {
  round_ = std::make_unique<Round>(batch_, progress_, first_, std::vector<std::uint64_t>(inputs),
                                   lists_matches);
  for (const std::unique_ptr<Searcher>& searcher : searchers_) searcher->start(*round_);

  // For a predicate, a large shape gets a query of its own, which prepares it and settles whole
  // parts of an index.
  const std::span<const Box> all = batch_.boxes().subspan(first_, inputs);
  std::vector<Box> small(all.begin(), all.end());
  std::vector<std::uint32_t> large;
  for (std::uint32_t input = 0; input < inputs; ++input) {
    if (has_distances() || small[input] == rtree::no_box || !batch_.is_large(first_ + input))
      continue;
    large.push_back(input);
    small[input] = rtree::no_box;
  }
  const BoxTree tree(small);
  const std::uint32_t level = task_level_of(tree);
  core::run_in_parallel(1 + large.size() + tree.nodes_on(level), [&](auto worker, auto task) {
    if (task-- == 0) return batch_.read_ahead();
    if (task < large.size()) return searchers_[worker]->search(large[task]);
    searchers_[worker]->search(tree, {level, static_cast<std::uint32_t>(task - large.size())});
  });
  end_ = first_ + inputs;
  return *round_;
}

std::span<const std::uint64_t> Join::next_counts() {
  if (!has_more_inputs()) return {};
  return search(batch_.size(), false).counts;
}

std::span<const JoinMatch> Join::next_matches() {
  matches_.clear();
  while (matches_.empty()) {
    if (streamed_) {
      list_next_step(*streamed_);
    } else if (has_more_inputs()) {
      list_next_round();
    } else {
      break;
    }
  }
  return matches_;
}

/// A round that has too many matches is given up, and the next takes fewer inputs.
void Join::list_next_round() {
  const std::size_t inputs = std::min(round_size_, batch_.size() - first_);
  try {
    put_in_order(search(inputs, true));
    if (matches_.size() < Round::max_matches / 4)
      round_size_ = std::min(2 * round_size_, InputBatch::max_size);
  } catch (const TooManyMatches&) {
    round_size_ = std::max<std::size_t>(inputs / 4, 1);
    if (inputs > 1) return;
    streamed_.emplace(version_, searchers_.front()->query_for(0), Answer::ids);
    end_ = first_ + 1;
  }
}

void Join::put_in_order(const Round& round) {
  std::vector<std::size_t> ends;  // Of each input's matches, as far as they are in place.
  ends.reserve(round.counts.size());
  std::size_t total = 0;
  for (const std::uint64_t count : round.counts)
    ends.push_back(
        std::exchange(total, total + std::max<std::size_t>(count, keeps_unmatched_ ? 1 : 0)));
  matches_.resize(total);
  for (const std::unique_ptr<Searcher>& searcher : searchers_) {
    for (const JoinMatch& match : searcher->matches()) matches_[ends[match.input]++] = match;
  }
  const auto order = [](const JoinMatch& match) { return std::tie(match.distance, match.id); };
  for (std::uint32_t input = 0; input < ends.size(); ++input) {
    const std::uint64_t count = round.counts[input];
    if (count == 0 && keeps_unmatched_)
      matches_[ends[input]] = {.id = {}, .input = input, .is_found = false};
    const std::span own = std::span(matches_).subspan(ends[input] - count, count);
    if (!std::ranges::is_sorted(own, {}, order)) std::ranges::sort(own, {}, order);
  }
}

void Join::list_next_step(Matches& matches) {
  progress_.reach(position_of(0));
  for_each_id(matches.next(),
              [this](const core::Key& id, double distance) { matches_.push_back({id, distance}); });
  if (matches_.empty()) streamed_.reset();
}

}  // namespace varve::spatial
