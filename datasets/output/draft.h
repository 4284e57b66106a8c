#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "datasets/output/destination.h"

namespace varve::datasets::output {

/// A hidden temporary folder in which an output is written until it is complete. It is created
/// beside the destination, or in the system's temporary folder for a stream. The destructor removes
/// it.
class Draft {
 public:
  /// The destination must outlive the draft.
  explicit Draft(const Destination& destination);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  const std::filesystem::path& folder() const { return folder_; }

  /// Renames `main` to the destination, and moves the draft's other files beside it. `stale` names
  /// sidecar files of the output being replaced, which are removed.
  void publish(const std::filesystem::path& main, std::span<const std::string> stale = {}) const;

 private:
  void sync(const std::filesystem::path& path) const;
  void move(const std::filesystem::path& from, const std::filesystem::path& to) const;

  const Destination& destination_;
  std::filesystem::path folder_;
};

}  // namespace varve::datasets::output
