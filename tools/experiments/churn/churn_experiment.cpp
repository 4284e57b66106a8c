#include "tools/experiments/churn/churn_experiment.h"

#include <algorithm>
#include <numeric>

#include "datasets/workloads/payloads.h"
#include "tools/experiments/trials/inspection.h"

namespace varve::experiments {
namespace {

constexpr std::size_t churn_rounds = 20;

/// Sends a workload's requests to a store. The records have no geometry, so that the time goes to
/// the primary.
class Churner {
 public:
  Churner(Database& database, const datasets::ChurnSettings& settings, std::size_t batch_size)
      : database_(database),
        workload_(settings),
        payloads_(settings.payload),
        batch_size_(batch_size) {}

  /// Sends the requests in batches. After each batch and its merges, calls `on_progress` with the
  /// batch's size.
  void send(std::uint64_t requests, const std::function<void(std::size_t)>& on_progress) {
    while (requests > 0) {
      const std::size_t count = std::min<std::uint64_t>(requests, batch_size_);
      for (std::size_t i = 0; i < count; ++i) stage(workload_.next());
      database_.write(batch_, Durability::logged);
      batch_.clear();
      database_.wait_for_merges();
      requests -= count;
      on_progress(count);
    }
  }

 private:
  void stage(const datasets::ChurnWorkload::Request& request) {
    if (request.is_delete) return batch_.erase(request.id);
    batch_.put(request.id, Geometry(), payloads_.next());
  }

  Database& database_;
  datasets::ChurnWorkload workload_;
  datasets::Payloads payloads_;
  std::size_t batch_size_;
  WriteBatch batch_;
};

std::uint64_t checksum_of_ids(const Database& database) {
  std::uint64_t checksum = 0;
  for (const Feature& feature : database.query())
    checksum = checksum * 31 + static_cast<std::uint64_t>(feature.id().as_integer().value_or(0));
  return checksum;
}

}  // namespace

ChurnExperiment::ChurnExperiment(const datasets::ChurnSettings& settings)
    : settings_(settings),
      buffer_(settings.records, [size = datasets::Payloads::size_with(settings.payload)](
                                    std::size_t) { return size; }) {}

ChurnTrial ChurnExperiment::run(Database& database, const Step& step) const {
  Churner churner(database, settings_, buffer_.batch);
  const std::uint64_t unmeasured = (1 + warm_up) * settings_.records;
  const auto work = static_cast<double>(unmeasured + settings_.operations);
  double sent = 0;
  const auto advance = [&](std::size_t requests) {
    sent += static_cast<double>(requests);
    step(sent / work);
  };

  ChurnTrial trial;
  churner.send(unmeasured, advance);
  trial.answers = {checksum_of_ids(database)};
  while (is_learning(database) && trial.learning_requests < max_learning * settings_.records) {
    churner.send(buffer_.batch, [&](std::size_t) { advance(0); });
    trial.learning_requests += buffer_.batch;
  }
  trial.is_learning = is_learning(database);

  for (std::size_t round = 0; round < churn_rounds; ++round) {
    const std::uint64_t before = written_blocks(database);
    churner.send((settings_.operations + round) / churn_rounds, advance);
    trial.blocks_of_rounds.push_back(static_cast<double>(written_blocks(database) - before));
  }
  const std::size_t record =
      sizeof(std::int64_t) + datasets::Payloads::size_with(settings_.payload);
  trial.blocks_per_megabyte =
      std::reduce(trial.blocks_of_rounds.begin(), trial.blocks_of_rounds.end()) * 1e6 /
      static_cast<double>(settings_.operations * record);
  trial.size_in_flushes = size_in_flushes(database);
  trial.stats = database.stats();
  return trial;
}

std::string ChurnExperiment::question(std::size_t /*answer*/) {
  return "the checksum of the ids after the warm-up";
}

}  // namespace varve::experiments
