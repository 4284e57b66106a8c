#include "tools/experiments/trials/duration_notice.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace varve::experiments {
namespace {

/// Before this many seconds, too little is known.
constexpr double first_notice = 3;

constexpr double long_run = 30;

}  // namespace

std::optional<std::string> DurationNotice::at(double share, double seconds) {
  // An estimate is as good as it gets at the moment when the share has risen.
  if (share <= std::exchange(share_, share) || seconds < first_notice) return std::nullopt;
  const double whole = seconds / share;
  if (whole < std::max(long_run, 2 * announced_)) return std::nullopt;
  announced_ = whole;
  return whole < 90
             ? fmt::format("this will take about {:.0f} seconds", 10 * std::round(whole / 10))
             : fmt::format("this will take about {:.0f} minutes", whole / 60);
}

}  // namespace varve::experiments
