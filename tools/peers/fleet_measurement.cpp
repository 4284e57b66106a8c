#include "tools/peers/fleet_measurement.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <filesystem>
#include <future>
#include <random>
#include <stdexcept>
#include <thread>

#include "tools/peers/common/footprint.h"

namespace varve::peers {
namespace {

using FleetClock = std::chrono::steady_clock;
using Milliseconds = std::chrono::duration<double, std::milli>;

constexpr std::size_t vehicles = 100'000;
constexpr std::size_t letters_per_vehicle = 40;
constexpr Box city{13.1, 52.35, 13.7, 52.65};
constexpr double step_degrees = 0.0005;
constexpr double window_degrees = 0.01;
constexpr unsigned wanted_nearest = 10;
constexpr Milliseconds query_interval(4);
constexpr std::chrono::seconds longest_phase(30);

double percentile(std::vector<double> times, double share) {
  if (times.empty()) return 0;
  const auto at =
      times.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(times.size() - 1));
  std::ranges::nth_element(times, at);
  return *at;
}

Point place_in_city(std::mt19937_64& random) {
  return {std::uniform_real_distribution(city.west, city.east)(random),
          std::uniform_real_distribution(city.south, city.north)(random)};
}

Box window_from(const Point& corner) {
  return {corner.x, corner.y, corner.x + window_degrees, corner.y + window_degrees};
}

/// Asks for a window and for the nearest in turn, until it is stopped. Returns how long each took.
std::vector<double> ask(FleetReader& reader, std::uint64_t seed, const std::atomic<bool>& is_over) {
  std::mt19937_64 random(seed);
  std::vector<double> times;
  while (!is_over) {
    const FleetClock::time_point start = FleetClock::now();
    const Point place = place_in_city(random);
    const bool is_window = times.size() % 2 == 0;
    if (is_window) reader.sum_of_ids(window_from(place));
    if (!is_window && reader.nearest(place, wanted_nearest).size() != wanted_nearest)
      throw std::runtime_error("a search for the nearest has missed some");
    times.push_back(Milliseconds(FleetClock::now() - start).count());
    std::this_thread::sleep_until(start + query_interval);
  }
  return times;
}

struct Phase {
  double moves_per_second = 0;
  std::vector<double> writes;
  std::vector<double> late_writes;  // From when each was due.
  std::vector<double> queries;
  double mebibytes = 0;  // The most that the store took on disk.
};

class Fleet {
 public:
  Fleet(Contender& store, std::string folder) : store_(store), folder_(std::move(folder)) {
    store_.load(workload_);
    for (std::size_t i = 0; i < vehicles; ++i) {
      Record& record = records_.emplace_back(workload_.record(i));
      const Point place = place_in_city(random_);
      record.x = place.x;
      record.y = place.y;
    }
    for (std::size_t i = 0; i < vehicles; i += Workload::batch_size) move_next();
    store_.settle();
  }

  /// A `rate` of zero sets no limit.
  Phase run(std::uint64_t moves, double rate) {
    std::atomic<bool> is_over = false;
    std::vector<std::future<std::vector<double>>> readers;
    const std::shared_ptr<void> stop(nullptr, [&](void*) { is_over = true; });
    for (const std::uint64_t seed : {1U, 2U}) {
      if (std::shared_ptr<FleetReader> reader = store_.fleet_reader())
        readers.push_back(std::async(std::launch::async,
                                     [&, reader, seed] { return ask(*reader, seed, is_over); }));
    }
    Phase phase = write(moves, rate);
    is_over = true;
    for (auto& reader : readers) std::ranges::copy(reader.get(), std::back_inserter(phase.queries));
    return phase;
  }

  void check_against_a_scan() {
    for (int i = 0; i < 20; ++i) {
      const Box window = window_from(place_in_city(random_));
      std::uint64_t sum = 0;
      for (const Record& record : records_)
        sum += holds(window, record.x, record.y) ? static_cast<std::uint64_t>(record.id) : 0;
      if (store_.sum_of_ids(window) != sum)
        throw std::runtime_error("a window differs from a scan after the moves");
    }
  }

 private:
  Phase write(std::uint64_t moves, double rate) {
    constexpr std::uint64_t moves_between_sizes = 100'000;
    Phase phase;
    const FleetClock::time_point start = FleetClock::now();
    std::uint64_t done = 0;
    for (; done < moves && FleetClock::now() - start < longest_phase;
         done += Workload::batch_size) {
      const auto due = start + Milliseconds(rate > 0 ? 1e3 * static_cast<double>(done) / rate : 0);
      std::this_thread::sleep_until(due);
      phase.writes.push_back(move_next());
      phase.late_writes.push_back(Milliseconds(FleetClock::now() - due).count());
      if (done % moves_between_sizes != 0) continue;
      const std::optional<std::uint64_t> bytes = store_.bytes();
      phase.mebibytes = std::max(
          phase.mebibytes, static_cast<double>(bytes ? *bytes : bytes_in(folder_)) / (1 << 20));
    }
    phase.moves_per_second =
        1e3 * static_cast<double>(done) / Milliseconds(FleetClock::now() - start).count();
    return phase;
  }

  /// Vehicles report in turn. Returns the milliseconds of the write.
  double move_next() {
    std::uniform_real_distribution step(-step_degrees, step_degrees);
    const std::span batch = std::span(records_).subspan(next_, Workload::batch_size);
    next_ = (next_ + batch.size()) % vehicles;
    for (Record& record : batch) {
      record.x += step(random_);
      record.y += step(random_);
    }
    const FleetClock::time_point start = FleetClock::now();
    store_.write(batch);
    return Milliseconds(FleetClock::now() - start).count();
  }

  Contender& store_;
  std::string folder_;
  Workload workload_{"uniform", vehicles, letters_per_vehicle};
  std::mt19937_64 random_{1};
  std::vector<Record> records_;
  std::size_t next_ = 0;
};

}  // namespace

std::vector<Figure> measure_fleet(Factory make, const std::string& folder, std::uint64_t moves) {
  using enum Figure::Better;
  std::filesystem::create_directories(folder);
  const PeakMemory memory;
  std::unique_ptr<Contender> store = make(folder);
  if (!store) return {};
  Fleet fleet(*store, folder);
  const Phase top = fleet.run(moves, 0);
  const double first_memory = memory.mebibytes();
  const Phase paced = fleet.run(moves, 0.9 * top.moves_per_second);
  fleet.check_against_a_scan();

  std::vector<Figure> figures = {
      {"top rate, moves a second", top.moves_per_second, higher},
      {"p99 of a write at nine tenths of it, ms", percentile(paced.writes, 0.99)},
      {"the same from when the write was due, ms", percentile(paced.late_writes, 0.99)},
      {"most on disk in the first phase, MiB", top.mebibytes},
      {"most on disk in the second, MiB", paced.mebibytes}};
  if (!paced.queries.empty()) {
    figures.push_back({"median of a query, ms", percentile(paced.queries, 0.5)});
    figures.push_back({"p99 of a query, ms", percentile(paced.queries, 0.99)});
  }
  if (!store->bytes()) {  // A server's memory is not this process's.
    figures.push_back({"peak memory after the first phase, MiB", first_memory, not_compared});
    figures.push_back({"peak memory after the second, MiB", memory.mebibytes(), not_compared});
  }
  store.reset();
  std::filesystem::remove_all(folder);
  return figures;
}

}  // namespace varve::peers
