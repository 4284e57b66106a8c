#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/coding.h"

namespace varve::spatial {

/// The counters of a store. Every batch carries their new values, as the engine's `state`.
struct StoreCounters {
  std::uint64_t sequence = 0;  ///< The sequence number of the last batch.

  /// The number of features. Unknown after a write that did not look up the old features.
  std::optional<std::uint64_t> features = 0;

  std::uint64_t last_fresh_id = 0;  ///< The highest N of any `auto:N` that was ever written.

  static StoreCounters read(std::string_view state) {
    core::Decoder in(state, "the store's counters");
    const std::uint64_t sequence = in.varint();
    const std::uint64_t features = in.varint();
    return {sequence, features == 0 ? std::nullopt : std::optional(features - 1), in.varint()};
  }

  std::string encoded() const {
    std::string state;
    for (const std::uint64_t counter : {sequence, features ? *features + 1 : 0, last_fresh_id})
      core::put_varint(state, counter);
    return state;
  }
};

}  // namespace varve::spatial
