#pragma once

#include <cpl_conv.h>
#include <cpl_error.h>

#include <list>
#include <string>
#include <utility>
#include <vector>

namespace varve::datasets::gdal {

/// While it lives, GDAL on this thread fetches no URL, and its messages come here and not to
/// standard error. A program that uses GDAL for itself is not affected. Every call needs one.
class Guard {
 public:
  Guard();
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;
  ~Guard();

  /// The first since this was last asked; empty if there was none.
  std::string take_failure() { return std::exchange(failure_, {}); }

  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

 private:
  static void hear(CPLErr level, CPLErrorNum number, const char* message);

  std::list<CPLConfigOptionSetter> settings_;
  std::string failure_;
  std::vector<std::string> warnings_;
};

}  // namespace varve::datasets::gdal
