#include "tools/report/quantities.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace varve::report {

std::string grouped(std::uint64_t number) {
  return number < 1000 ? std::to_string(number)
                       : fmt::format("{},{:03}", grouped(number / 1000), number % 1000);
}

std::string counted(std::uint64_t number, std::string_view noun, std::string_view plural_ending) {
  return fmt::format("{} {}{}", grouped(number), noun, number == 1 ? "" : plural_ending);
}

std::string byte_size(std::uint64_t bytes) {
  if (bytes < 1024) return fmt::format("{} B", bytes);
  constexpr std::array units = {"KiB", "MiB", "GiB", "TiB"};
  double size = static_cast<double>(bytes) / 1024;
  std::size_t unit = 0;
  for (; size >= 1024 && unit + 1 < units.size(); ++unit) size /= 1024;
  return fmt::format("{:.1f} {}", size, units[unit]);
}

std::string rounded(double value) {
  if (value >= 99.95) return grouped(static_cast<std::uint64_t>(std::round(std::min(value, 1e19))));
  return fmt::format("{:.{}f}", value, value >= 9.995 ? 1 : 2);
}

std::string percent(double share) { return fmt::format("{:.0f}%", 100 * share); }

std::string length(double metres) {
  const auto in = [](double value, std::string_view unit) {
    return value >= 9.95
               ? fmt::format("{} {}", grouped(static_cast<std::uint64_t>(std::round(value))), unit)
               : fmt::format("{:.2g} {}", value, unit);
  };
  if (metres >= 999.5) return in(metres / 1000, "km");
  return metres >= 0.995 || metres == 0 ? in(metres, "m") : in(100 * metres, "cm");
}

std::string time_against(double ratio) {
  if (ratio == 1) return "no more time";
  const double change = std::abs(ratio - 1);
  return fmt::format("{} {} time", change < 0.01 ? "under 1%" : percent(change),
                     ratio < 1 ? "less" : "more");
}

}  // namespace varve::report
