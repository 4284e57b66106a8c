#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "datasets/output/destination.h"

namespace varve::datasets::output {

/// A hidden folder in which an output is written until it is whole, and which goes with this
/// object. It lies beside the destination, or for a stream among the temporary files.
class Draft {
 public:
  /// The destination must outlive the draft.
  explicit Draft(const Destination& destination);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  const std::filesystem::path& folder() const { return folder_; }

  /// Puts `main` in the destination's place, and the other files of the folder beside it. Files
  /// there that are named in `stale` belong to what is replaced, and are removed.
  void publish(const std::filesystem::path& main, std::span<const std::string> stale = {}) const;

 private:
  void sync(const std::filesystem::path& path) const;
  void move(const std::filesystem::path& from, const std::filesystem::path& to) const;

  const Destination& destination_;
  std::filesystem::path folder_;
};

}  // namespace varve::datasets::output
