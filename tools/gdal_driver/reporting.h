#pragma once

#include <cpl_error.h>

#include <exception>
#include <new>
#include <string>

namespace varve::gdal_driver {

inline void warn(const std::string& place, const std::string& text) {
  CPLError(CE_Warning, CPLE_AppDefined, "%s: %s", place.c_str(), text.c_str());
  // The handler has shown the warning. Fiona would treat a leftover error state as a failure.
  CPLErrorReset();
}

/// Returns the result of `work`. If it throws, reports a GDAL error and returns `failure`. GDAL's
/// callers are written in C, so every entry point of the driver that can throw goes through this
/// function.
template <class Result, class Work>
Result reporting(const std::string& place, Result failure, const Work& work) {
  try {
    return work();
  } catch (const std::exception& error) {
    const std::string cause =
        dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what();
    const bool names_place = cause.find(place) != std::string::npos;
    CPLError(CE_Failure, CPLE_AppDefined, "%s",
             (names_place ? cause : place + ": " + cause).c_str());
    return failure;
  }
}

}  // namespace varve::gdal_driver
