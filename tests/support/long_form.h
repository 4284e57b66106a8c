#pragma once

#include <cstdlib>

namespace varve::test {

/// Whether `tools/test --long` is running: then a test that samples its cases tries them all.
inline bool is_long_form() { return std::getenv("VARVE_LONG_TESTS") != nullptr; }

/// A sanitizer makes each case many times slower, so the short form then tries one in so many.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
inline constexpr unsigned thinning = 7;
#else
inline constexpr unsigned thinning = 1;
#endif

}  // namespace varve::test
