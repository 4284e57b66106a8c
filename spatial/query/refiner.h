#pragma once

#include <string_view>

namespace varve::spatial {

/// Settles what the box of a feature left open. For one thread at a time.
class Refiner {
 public:
  virtual ~Refiner() = default;

  /// Takes an encoded geometry, which need not be valid.
  virtual bool matches(std::string_view geometry) = 0;
};

}  // namespace varve::spatial
