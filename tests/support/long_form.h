#pragma once

#include <cstdlib>

namespace varve::test {

/// Whether `tools/test --long` is running: then a test that samples its cases tries them all.
inline bool is_long_form() { return std::getenv("VARVE_LONG_TESTS") != nullptr; }

}  // namespace varve::test
