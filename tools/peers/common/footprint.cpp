#include "tools/peers/common/footprint.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <malloc.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace varve::peers {
namespace {

double status_mebibytes(std::string_view field) {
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
  return status_mebibytes("VmRSS:");
}

}  // namespace

PeakMemory::PeakMemory() : before_(reset_peak_memory()) {}

double PeakMemory::mebibytes() const { return status_mebibytes("VmHWM:") - before_; }

std::uint64_t bytes_in(const std::string& folder) {
  std::uint64_t total = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    std::error_code is_gone;  // A merge may remove a file meanwhile.
    const std::uint64_t size = entry.file_size(is_gone);
    if (!is_gone) total += size;
  }
  return total;
}

void evict(const std::string& folder) {
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const int file = ::open(entry.path().c_str(), O_RDONLY | O_CLOEXEC);
    const bool is_evicted = file >= 0 && ::fdatasync(file) == 0 &&
                            ::posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED) == 0;
    if (file >= 0) ::close(file);
    if (!is_evicted) throw std::runtime_error("cannot drop the cache of " + entry.path().string());
  }
}

}  // namespace varve::peers
