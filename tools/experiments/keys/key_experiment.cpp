#include "tools/experiments/keys/key_experiment.h"

#include <fmt/core.h>

#include "datasets/workloads/payloads.h"
#include "tools/experiments/keys/key_client.h"
#include "tools/experiments/trials/inspection.h"
#include "tools/experiments/trials/trials_report.h"

namespace varve::experiments {
namespace {

using datasets::KeyOperation;
using datasets::Payloads;

double mean_probes(const Database& database, const datasets::KeyWorkload& workload,
                   std::span<const std::uint32_t> records) {
  std::size_t total = 0;
  for (const std::uint32_t record : records)
    total += components_probed(database, workload.id_of(record));
  return static_cast<double>(total) / static_cast<double>(records.size());
}

/// The logical size of `count` records, each with an id, a point and its properties.
double bytes_of_records(std::uint64_t count, std::size_t payload) {
  return static_cast<double>(count * (3 * sizeof(double) + Payloads::size_with(payload)));
}

}  // namespace

KeyExperiment::KeyExperiment(const datasets::KeySettings& settings)
    : buffer_(buffer_for(settings)), workload_(settings) {}

KeyTrial KeyExperiment::run(Database& database, const Step& step) const {
  KeyClient client(database, workload_);
  const auto operations = static_cast<double>(workload_.operations);
  client.preload(buffer_.batch, step);
  const double stalls_of_load = database.stats().stall_seconds;

  KeyTrial trial;
  std::vector<float> samples;
  samples.reserve(workload_.operations);
  const std::function runs = [&] { return count_runs(database, WhichTree::primary); };
  for (const datasets::KeyWorkload::Round& round : workload_.rounds) {
    const Stopwatch round_watch;
    for (const KeyOperation& operation : round.operations) {
      const Stopwatch watch;
      client.perform(operation);
      samples.push_back(watch.microseconds());
      if (samples.size() % 64 != 0 && samples.size() < workload_.operations) continue;
      note_runs(trial.runs, static_cast<double>(samples.size()) / operations, runs);
      step(workload_.share_after(workload_.preloaded + samples.size()));
    }
    if (samples.size() == workload_.operations) database.wait_for_merges();
    trial.seconds.push_back(round_watch.seconds());
    trial.answers.push_back(client.checksum());
    trial.read_amplification += mean_probes(database, workload_, round.probes) /
                                static_cast<double>(workload_.rounds.size());
  }

  // Compute percentiles only now: sorting between rounds would give the merges untimed time to
  // catch up.
  std::span<float> rest = samples;
  for (const datasets::KeyWorkload::Round& round : workload_.rounds) {
    trial.p99_of_rounds.push_back(Latencies::of(rest.first(round.operations.size())).p99);
    rest = rest.subspan(round.operations.size());
  }
  trial.latencies = Latencies::of(samples);
  trial.stall_seconds = database.stats().stall_seconds - stalls_of_load;
  database.flush();
  database.wait_for_merges();
  trial.stats = database.stats();
  trial.space_amplification = static_cast<double>(bytes_on_disk(trial.stats.primary)) /
                              bytes_of_records(trial.stats.features, workload_.settings.payload);
  return trial;
}

std::string KeyExperiment::question(std::size_t answer) {
  return fmt::format("the checksum of what was read up to round {}", answer + 1);
}

}  // namespace varve::experiments
