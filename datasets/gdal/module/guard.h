#pragma once

#include <cpl_conv.h>
#include <cpl_error.h>

#include <list>
#include <string>
#include <utility>
#include <vector>

namespace varve::datasets::gdal {

/// While a guard lives, GDAL on this thread fetches no URL, and its messages are collected here
/// instead of going to standard error. A host program's own use of GDAL is not affected. Every call
/// into GDAL needs a guard.
class Guard {
 public:
  Guard();
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;
  ~Guard();

  /// Returns and clears the first error since the last call; empty if there was none.
  std::string take_failure() { return std::exchange(failure_, {}); }

  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

 private:
  static void on_gdal_error(CPLErr level, CPLErrorNum number, const char* message);

  std::list<CPLConfigOptionSetter> settings_;
  std::string failure_;
  std::vector<std::string> warnings_;
};

}  // namespace varve::datasets::gdal
