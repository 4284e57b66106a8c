#include "tools/experiments/windows/window_experiment.h"

#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <utility>

#include "tools/experiments/trials/inspection.h"
#include "tools/experiments/trials/latencies.h"

namespace varve::experiments {
namespace {

using datasets::WindowWorkload;

/// A query's latency is its median over three passes, which filters out moments when the process
/// was descheduled. A pass that takes the processor longer than this runs only once, and then its
/// latencies are scaled to the processor's time.
constexpr double long_pass_seconds = 0.05;

/// The load is cut into stages too, so that the stores take short turns throughout.
constexpr std::size_t stages_of_load = 20;

/// A close-up shows a few times as many records of a sample as its query holds, within these
/// bounds.
constexpr std::size_t least_in_close_up = 400;
constexpr std::size_t most_in_close_up = 3000;
constexpr std::size_t close_up_sample = 300'000;

/// The queries of one size in one round.
struct QuerySet {
  const Database& database;
  const WindowWorkload& workload;
  std::size_t round;
  std::size_t size;
  const WindowStore::Heartbeat& heartbeat;

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t i = 0; i < workload.settings.queries; ++i) {
      heartbeat();
      visit(workload.query(round, size, i));
    }
  }
};

/// This also serves as a warm-up: it packs the buffer and verifies new pages, which only the first
/// reader after a write has to do.
QueryWork count_work(const QuerySet& set) {
  QueryWork total;
  set.for_each([&](const Query& query) {
    const Explanation work = set.database.explain(query, Answer::count);
    total += {1,
              work.matches,
              work.components,
              work.nodes,
              work.entries,
              work.fetched,
              work.refined,
              work.fetched > 0 ? 1U : 0U};
    if (!query.geometry) return;
    total += {.shape_points = query.geometry->outline().points.size(),
              .shape_tests = shape_tests(set.database, query).value_or(work.matches)};
  });
  return total;
}

struct TimedPass {
  std::vector<std::uint64_t> hits;
  std::vector<float> latencies;
};

TimedPass time_one_pass(const QuerySet& set) {
  TimedPass pass;
  set.for_each([&](const Query& query) {
    const Stopwatch watch;
    const std::uint64_t hits = set.database.count(query);
    pass.latencies.push_back(watch.microseconds());
    pass.hits.push_back(hits);
  });
  return pass;
}

TimedPass time_queries(const QuerySet& set) {
  const Stopwatch watch;
  const ProcessorWatch processor;
  TimedPass pass = time_one_pass(set);
  if (processor.seconds() >= long_pass_seconds) {
    const auto running = static_cast<float>(std::min(processor.seconds() / watch.seconds(), 1.0));
    for (float& latency : pass.latencies) latency *= running;
    return pass;
  }
  const std::vector<float> second = time_one_pass(set).latencies;
  const std::vector<float> third = time_one_pass(set).latencies;
  for (std::size_t i = 0; i < pass.latencies.size(); ++i) {
    const auto [low, high] = std::minmax(second[i], third[i]);
    pass.latencies[i] = std::clamp(pass.latencies[i], low, high);
  }
  return pass;
}

std::vector<WindowExperiment::Stage> stages_of(const WindowWorkload& workload, std::size_t batch) {
  std::vector<WindowExperiment::Stage> stages;
  const std::size_t loaded = workload.phases.front().end;
  const std::size_t step = (loaded / stages_of_load / batch + 1) * batch;
  for (std::size_t end = step; end < loaded; end += step) stages.push_back({end});
  for (std::size_t round = 0; round < workload.phases.size(); ++round)
    stages.push_back({workload.phases[round].end, workload.phases[round].moves, round});
  return stages;
}

CloseUp close_up_of(const WindowWorkload& workload) {
  const std::vector<std::vector<Box>>& sizes = workload.phases.back().windows;
  const std::vector<Box>& windows = sizes[sizes.size() / 2];
  std::vector<Point> points = workload.sample(close_up_sample);

  // Of the first few windows, it takes the one with the median number of records.
  std::vector<std::pair<std::size_t, Box>> tried;
  for (const Box& window : std::span(windows).first(std::min<std::size_t>(windows.size(), 9))) {
    tried.emplace_back(
        std::ranges::count_if(points, [&](const Point& at) { return datasets::holds(window, at); }),
        window);
  }
  std::ranges::sort(tried, {}, [](const auto& one) { return one.first; });
  const auto [held, window] = tried[tried.size() / 2];

  const auto [west, south, east, north] = window;
  const Point centre{west > east ? west : std::midpoint(west, east), std::midpoint(south, north)};
  const std::size_t shown = std::clamp(6 * held, least_in_close_up, most_in_close_up);
  const auto end = points.begin() + static_cast<std::ptrdiff_t>(std::min(points.size(), shown));
  std::ranges::nth_element(points, end, {}, [&](const Point& point) {
    return std::max(std::abs(point.x - centre.x), std::abs(point.y - centre.y));
  });
  return {window, {points.begin(), end}};
}

}  // namespace

QueryWork& QueryWork::operator+=(const QueryWork& other) {
  for (const auto count :
       {&QueryWork::queries, &QueryWork::hits, &QueryWork::components, &QueryWork::nodes,
        &QueryWork::entries, &QueryWork::lookups, &QueryWork::refined, &QueryWork::with_lookups,
        &QueryWork::shape_points, &QueryWork::shape_tests}) {
    this->*count += other.*count;
  }
  return *this;
}

WindowExperiment::WindowExperiment(WindowWorkload workload)
    : workload_(std::move(workload)),
      buffer_(workload_.ids.size(),
              [this](std::size_t i) {
                return stored_size(workload_.geometries[i]) +
                       datasets::Payloads::size_with(workload_.settings.payload);
              }),
      stages_(stages_of(workload_, buffer_.batch)),
      close_up_(close_up_of(workload_)) {}

std::string WindowExperiment::question(std::size_t round, std::size_t answer) const {
  const std::size_t queries = workload_.settings.queries;
  const auto [west, south, east, north] =
      workload_.phases[round].windows[answer / queries][answer % queries];
  const bool is_shape = !workload_.query(round, answer / queries, answer % queries).window;
  return fmt::format("the hits of the {} {},{},{},{} in round {}",
                     is_shape ? "shape within" : "window", west, south, east, north, round);
}

WindowStore::WindowStore(const WindowExperiment& experiment, const Options& options, Syncs syncs,
                         WindowTrial& trial)
    : experiment_(experiment),
      trial_(trial),
      store_(options, syncs, experiment.buffer().disk),
      payloads_(experiment.workload().settings.payload) {}

StageResult WindowStore::write_up_to(std::size_t end, const Heartbeat& heartbeat) {
  const WindowWorkload& workload = experiment_.workload();
  const Stopwatch watch;
  const ProcessorWatch processor;
  WriteBatch batch;
  while (written_ < end) {
    batch.clear();
    for (; written_ < end && batch.size() < experiment_.buffer().batch; ++written_)
      batch.put(workload.ids[written_], workload.geometries[written_], payloads_.next());
    store_.write(batch);
    note_runs(trial_.runs, static_cast<double>(written_) / static_cast<double>(workload.ids.size()),
              [&] { return count_runs(store_.database(), WhichTree::index); });
    heartbeat();
  }
  store_.wait_for_merges();
  return {store_.totals(), watch.seconds(), processor.seconds()};
}

std::vector<std::uint64_t> WindowStore::take_stage(const Heartbeat& heartbeat) {
  const WindowWorkload& workload = experiment_.workload();
  const WindowExperiment::Stage& stage = experiment_.stages()[trial_.stages.size()];
  StageResult result = write_up_to(stage.end, heartbeat);
  std::vector<std::uint64_t> answers;
  for (std::size_t size = 0; size < workload.phases[stage.round].windows.size(); ++size) {
    const QuerySet set{store_.database(), workload, stage.round, size, heartbeat};
    const QueryWork work = count_work(set);
    TimedPass pass = time_queries(set);
    result.queries.push_back({work, std::move(pass.latencies)});
    answers.insert(answers.end(), pass.hits.begin(), pass.hits.end());
  }
  trial_.stages.push_back(std::move(result));
  if (trial_.stages.size() == experiment_.stages().size()) {
    trial_.boxes = component_boxes(store_.database());
    trial_.leaves =
        leaf_boxes(store_.database(), datasets::box_around(experiment_.close_up().points));
  }
  return answers;
}

}  // namespace varve::experiments
