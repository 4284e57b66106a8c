#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/coding.h"

namespace varve::core {

/// One atomic write to all trees: what a log record holds.
struct Batch {
  /// The entries of each tree, as its kind encodes them.
  std::vector<std::string> sections;

  /// A few opaque bytes in which the engine's owner keeps its counters. Each batch's state replaces
  /// the previous batch's state.
  std::string state;

  void append_to(std::string& payload) const {
    put_sized(payload, state);
    for (const std::string& section : sections) put_sized(payload, section);
  }
};

}  // namespace varve::core
