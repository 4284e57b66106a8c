#pragma once

#include <exception>

#include "core/io/file_system.h"

namespace varve::core {

/// Copies an `Error`, message and all, so that a failure can be kept while the thread that met it
/// still reads it. Sharing one object would be sound, but libstdc++ counts its references where
/// ThreadSanitizer cannot see that, in users' programs too. Any other failure is returned as it is.
inline std::exception_ptr copy_of_failure(const std::exception_ptr& failure) noexcept {
  try {
    try {
      std::rethrow_exception(failure);
    } catch (const FinalError& error) {
      return std::make_exception_ptr(FinalError(error.what()));
    } catch (const Error& error) {
      return std::make_exception_ptr(Error(error.code(), error.what()));
    }
  } catch (...) {
    return failure;
  }
}

}  // namespace varve::core
