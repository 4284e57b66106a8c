#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/coding.h"

namespace varve::spatial {

/// A feature as the primary tree holds it, under its id. Owns no bytes.
struct Record {
  std::uint64_t sequence = 0;  ///< Of the batch that wrote it.
  bool id_is_number = false;
  std::string_view geometry;
  std::string_view properties;

  static Record read(std::string_view value) {
    core::Decoder in(value, "a feature");
    const std::uint64_t stamp = in.varint();
    return {stamp >> 1, (stamp & 1) != 0, in.sized(), in.rest()};
  }
};

// A record is a stamp and then a body. They are written apart: the body is made before its batch
// has a sequence number.

inline void put_record_stamp(std::string& out, std::uint64_t sequence, bool id_is_number) {
  core::put_varint(out, sequence << 1 | (id_is_number ? 1 : 0));
}

inline std::string_view properties_in_body(std::string_view body) {
  core::Decoder in(body, "a feature");
  in.sized();
  return in.rest();
}

inline void put_record_body(std::string& out, std::string_view geometry,
                            std::string_view properties) {
  core::put_sized(out, geometry);
  out.append(properties);
}

/// The counters of a store, which travel with every batch as the engine's `state`.
struct StoreCounters {
  std::uint64_t sequence = 0;                 ///< Of the last batch.
  std::optional<std::uint64_t> features = 0;  ///< Unknown after a write that looked nothing up.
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
