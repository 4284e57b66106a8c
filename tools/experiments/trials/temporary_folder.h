#pragma once

#include <cstdint>

#include "datasets/input/temporary.h"

namespace varve::experiments {

class TemporaryFolder : public datasets::TemporaryFolder {
 public:
  /// Throws unless the disk has this many bytes free.
  explicit TemporaryFolder(std::uint64_t needed = 0);
};

}  // namespace varve::experiments
