#pragma once

#include <cstdint>

namespace varve::core {

/// What becomes of the inputs of a merge.
enum class MergeForm : std::uint8_t {
  stack,   ///< Consecutive whole runs become one run.
  level,   ///< The output is cut into equal components of about a flush's size, and joins a level.
  move,    ///< The inputs join a level without being rewritten.
  blocks,  ///< The output is full blocks, in files of about a flush's size, and joins a level.
  pieces,  ///< The output is one file between each two cuts, and joins a level.
};

}  // namespace varve::core
