#include "tools/peers/measurement.h"

#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <stdexcept>

#include "tools/peers/timing.h"

namespace varve::peers {
namespace {

constexpr std::size_t windows_per_sigma = 500;

double mebibytes(std::string_view field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return std::stod(line.substr(field.size())) / 1024;
  }
  throw std::runtime_error(fmt::format("/proc/self/status has no {}", field));
}

/// Gives back what the last contender freed, and starts the kernel's high-water mark afresh.
double reset_peak_memory() {
  malloc_trim(0);
  if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush)) {
    throw std::runtime_error("cannot reset the peak of memory through /proc/self/clear_refs");
  }
  return mebibytes("VmRSS:");
}

double bytes_in(const std::string& folder) {
  std::uintmax_t total = 0;
  if (!std::filesystem::exists(folder)) return 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) total += entry.file_size();
  return static_cast<double>(total);
}

QueryResult time_queries(std::string name, const std::vector<Box>& windows,
                         const std::function<std::uint64_t(const Box&)>& ask) {
  std::vector<std::uint64_t> answers(windows.size());
  const double microseconds = microseconds_each(
      windows.size(), [&] { std::ranges::transform(windows, answers.begin(), ask); });
  return {std::move(name), microseconds, std::move(answers)};
}

}  // namespace

Measurement measure(const Factory& make, const std::string& folder, const Workload& workload) {
  const auto records = static_cast<double>(workload.records().size());
  const double memory_before = reset_peak_memory();
  std::unique_ptr<Contender> store = make(folder);
  Measurement result;
  result.records_per_second = records / seconds_of([&] { store->load(workload.records()); });
  result.bytes_per_record = bytes_in(folder) / records;
  for (const int sigma : {3, 4, 5}) {
    const std::vector<Box> windows = workload.windows(sigma, windows_per_sigma);
    result.queries.push_back(time_queries(fmt::format("count, σ={}", sigma), windows,
                                          [&](const Box& box) { return store->count(box); }));
    result.queries.push_back(time_queries(fmt::format("ids, σ={}", sigma), windows,
                                          [&](const Box& box) { return store->sum_of_ids(box); }));
  }
  result.peak_mebibytes = mebibytes("VmHWM:") - memory_before;
  if (ShapeQueries* const shapes = store->prepare_shape_queries())
    result.shapes = measure_shapes(*shapes, workload);
  store.reset();
  std::filesystem::remove_all(folder);
  return result;
}

}  // namespace varve::peers
