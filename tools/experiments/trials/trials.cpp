#include "tools/experiments/trials/trials.h"

#include <fmt/core.h>

#include <numeric>
#include <random>

#include "tools/experiments/trials/temporary_folder.h"

namespace varve::experiments {

void note_runs(std::vector<double>& runs, double share, const std::function<std::size_t()>& count) {
  constexpr double samples = 400;  // About one for each flush, and for each pixel of a chart.
  const auto due = static_cast<std::size_t>(share * samples);
  if (runs.size() < due) runs.resize(due, static_cast<double>(count()));
}

std::vector<std::size_t> order_of_trials(std::size_t count) {
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin() + 1, order.end(), std::mt19937_64());
  if (count > 1) order.push_back(order.front());
  return order;
}

Step Turns::next(std::string name) {
  return [this, turn = static_cast<double>(started_++), name = std::move(name)](double share) {
    progress_((turn + share) / static_cast<double>(count_), name);
  };
}

DiskUse with_temporary_store(const Options& options, Syncs syncs, std::uint64_t disk,
                             const std::function<void(Database&)>& work) {
  const TemporaryFolder folder(disk);
  const auto meter = std::make_shared<DiskMeter>();
  Database database = create_metered(folder.path(), options, syncs, meter);
  work(database);
  database.close();
  return meter->use();
}

void throw_disagreement(const std::string& question, const Configuration& one,
                        std::uint64_t its_answer, const Configuration& other,
                        std::uint64_t other_answer) {
  throw Error(ErrorCode::corrupt,
              fmt::format("two configurations disagree on {}: {} with {}, but {} with {}", question,
                          its_answer, one.flags, other_answer, other.flags));
}

}  // namespace varve::experiments
