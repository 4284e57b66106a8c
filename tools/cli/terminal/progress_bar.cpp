#include "tools/cli/terminal/progress_bar.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "tools/cli/terminal/output.h"

namespace varve::cli {
namespace {

constexpr std::chrono::milliseconds redraw_interval(100);
constexpr std::size_t bar_width = 20;

/// Goes to the start of the line and erases it.
constexpr const char* wipe = "\r\x1b[K";

std::string duration(double seconds) {
  const auto whole = static_cast<std::uint64_t>(std::ceil(seconds));
  return whole < 60 ? fmt::format("{} s", whole)
                    : fmt::format("{} min {:02} s", whole / 60, whole % 60);
}

std::string line_with_bar(double share, std::string_view doing, double seconds) {
  const std::string filled(static_cast<std::size_t>(share * bar_width), '#');
  return fmt::format("[{:.<{}}] {:3.0f}%  {} left  {}", filled, bar_width, std::floor(100 * share),
                     duration(seconds * (1 - share) / share), doing);
}

std::string line_for(const IngestProgress& progress, double seconds) {
  const auto rate = static_cast<std::uint64_t>(static_cast<double>(progress.features) / seconds);
  const std::string done =
      fmt::format("{}, {}/s", counted(progress.features, "feature"), grouped(rate));
  if (progress.bytes_total == 0 || progress.bytes_read == 0)
    return fmt::format("{}, {} read", done, byte_size(progress.bytes_read));
  const double share = std::min(
      1.0, static_cast<double>(progress.bytes_read) / static_cast<double>(progress.bytes_total));
  return line_with_bar(share, done, seconds);
}

}  // namespace

ProgressBar::ProgressBar() : is_terminal_(::isatty(STDERR_FILENO) == 1) {}

ProgressBar::~ProgressBar() {
  if (is_drawn_) static_cast<void>(std::fputs(wipe, stderr));
}

void ProgressBar::show(const IngestProgress& progress) {
  const bool has_begun = progress.bytes_read > 0 || progress.bytes_total == 0;
  if (has_begun && is_due()) draw(line_for(progress, seconds()));
}

void ProgressBar::show(double share, std::string_view doing) {
  if (share > 0 && is_due()) draw(line_with_bar(share, doing, seconds()));
}

bool ProgressBar::is_due() const { return is_terminal_ && Clock::now() > next_draw_; }

double ProgressBar::seconds() const {
  return std::chrono::duration<double>(Clock::now() - start_).count();
}

void ProgressBar::draw(const std::string& line) {
  next_draw_ = Clock::now() + redraw_interval;
  is_drawn_ = true;
  // Truncate the line, since `wipe` cannot erase one that has wrapped.
  const std::size_t width = terminal_width(STDERR_FILENO).value_or(80) - 1;
  static_cast<void>(std::fputs((wipe + line.substr(0, width)).c_str(), stderr));
}

}  // namespace varve::cli
