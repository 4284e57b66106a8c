#pragma once

#include <chrono>
#include <cstddef>
#include <string>
#include <string_view>

#include "varve/datasets.h"

namespace varve::cli {

/// One line on standard error, if that is a terminal. It is wiped when the bar is destroyed.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void show(const IngestProgress& progress);
  void show(double share, std::string_view doing);

 private:
  using Clock = std::chrono::steady_clock;

  bool is_due() const;
  double seconds() const;
  void draw(const std::string& line);

  bool is_terminal_;
  bool is_drawn_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_draw_ = start_;
};

}  // namespace varve::cli
