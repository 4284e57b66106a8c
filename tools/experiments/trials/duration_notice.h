#pragma once

#include <optional>
#include <string>

namespace varve::experiments {

/// Decides when to say how long a run will take, where no progress bar does: as soon as it looks
/// long, and again whenever it looks twice as long as was said.
class DurationNotice {
 public:
  /// `share` of the work is done after `seconds`. Returns what to say now, if anything.
  std::optional<std::string> at(double share, double seconds);

 private:
  double share_ = 0;
  double announced_ = 0;
};

}  // namespace varve::experiments
