#pragma once

#include <cstdint>
#include <string>

// What a store takes of the machine.

namespace varve::peers {

/// How far the process has grown at most since this was made, with the files that it has mapped.
class PeakMemory {
 public:
  PeakMemory();
  double mebibytes() const;

 private:
  double before_;
};

std::uint64_t bytes_in(const std::string& folder);

/// Drops the folder's files from the page cache. Nobody may have them mapped.
void evict(const std::string& folder);

}  // namespace varve::peers
