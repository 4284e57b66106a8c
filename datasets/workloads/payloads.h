#pragma once

#include <cstddef>
#include <random>
#include <string>
#include <string_view>

namespace varve::datasets {

/// Properties that give a record its size: `{"p":"..."}`, with random letters for the dots.
class Payloads {
 public:
  static std::size_t size_with(std::size_t letters);

  explicit Payloads(std::size_t letters);

  /// The result is valid until the next call. It costs only a copy, so it may be called in timed
  /// code.
  std::string_view next();

 private:
  std::size_t letters_;
  std::minstd_rand random_;
  std::string pool_;
  std::string json_;
};

}  // namespace varve::datasets
