#include "tools/experiments/key_experiment.h"

#include <fmt/core.h>

#include <bit>

#include "datasets/workloads/payloads.h"
#include "datasets/workloads/synthetic_points.h"
#include "tools/experiments/inspection.h"
#include "tools/experiments/trials_report.h"

namespace varve::experiments {
namespace {

using datasets::KeyOperation;
using datasets::Payloads;

/// Carries out operations on a store. Each record that it writes has a new point and payload.
class Client {
 public:
  Client(Database& database, const datasets::KeyWorkload& workload)
      : database_(database),
        workload_(workload),
        points_(datasets::Spread::uniform, workload.settings.seed),
        payloads_(workload.settings.payload) {}

  /// One batch.
  void write(std::size_t first, std::size_t end) {
    batch_.clear();
    for (std::size_t record = first; record < end; ++record)
      batch_.put(workload_.id_of(static_cast<std::uint32_t>(record)), points_.next(),
                 payloads_.next());
    database_.write(batch_, Durability::logged);
  }

  void perform(const KeyOperation& operation) {
    using enum KeyOperation::Kind;
    const auto [kind, length, record] = operation;
    if (kind == scan) return read_from(workload_.id_of(record), length);
    if (kind == read || kind == read_modify_write) read_one(workload_.id_of(record));
    if (kind != read) write(record, record + 1);
  }

  /// Of all that has been read. The points tell a record from its earlier versions.
  std::uint64_t checksum() const { return checksum_; }

 private:
  void read_one(std::int64_t id) {
    const std::optional<Feature> feature = database_.get(id);
    if (!feature)
      throw Error(ErrorCode::corrupt, fmt::format("the store has lost the record {}", id));
    take(*feature);
  }

  void read_from(std::int64_t id, std::uint64_t length) {
    const Query query{.ids = IdRange{.from = id}, .limit = length};
    for (const Feature& feature : database_.query(query)) take(feature);
  }

  void take(const Feature& feature) {
    checksum_ = checksum_ * 31 +
                std::bit_cast<std::uint64_t>(feature.geometry().bounds().value_or(Box{}).west);
  }

  Database& database_;
  const datasets::KeyWorkload& workload_;
  datasets::SyntheticPoints points_;
  Payloads payloads_;
  WriteBatch batch_;
  std::uint64_t checksum_ = 0;
};

double mean_probes(const Database& database, const datasets::KeyWorkload& workload,
                   std::span<const std::uint32_t> records) {
  std::size_t total = 0;
  for (const std::uint32_t record : records)
    total += components_probed(database, workload.id_of(record));
  return static_cast<double>(total) / static_cast<double>(records.size());
}

/// Of an id, a point and the properties.
double bytes_of_records(std::uint64_t count, std::size_t payload) {
  return static_cast<double>(count * (3 * sizeof(double) + Payloads::size_with(payload)));
}

}  // namespace

KeyExperiment::KeyExperiment(const datasets::KeySettings& settings)
    : buffer_(settings.records,
              [size = stored_size(Point{}) + Payloads::size_with(settings.payload)](std::size_t) {
                return size;
              }),
      workload_(settings) {}

KeyTrial KeyExperiment::run(Database& database, const Step& step) const {
  Client client(database, workload_);
  const std::size_t preloaded = workload_.preloaded;
  const auto operations = static_cast<double>(workload_.operations);
  const double work = static_cast<double>(preloaded) + operations;
  for (std::size_t first = 0; first < preloaded; first += buffer_.batch) {
    client.write(first, std::min(first + buffer_.batch, preloaded));
    step(static_cast<double>(first) / work);
  }
  database.wait_for_merges();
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
      trial.note_runs(static_cast<double>(samples.size()) / operations, runs);
      step(static_cast<double>(preloaded + samples.size()) / work);
    }
    if (samples.size() == workload_.operations) database.wait_for_merges();
    trial.seconds.push_back(round_watch.seconds());
    trial.answers.push_back(client.checksum());
    trial.read_amplification += mean_probes(database, workload_, round.probes) /
                                static_cast<double>(workload_.rounds.size());
  }

  // Sorting waits until now, since it would give the merges time that no clock counts.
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
