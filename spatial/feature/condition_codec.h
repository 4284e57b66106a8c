#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/coding.h"
#include "varve/query.h"

// Conditions as the manifest stores them.

namespace varve::spatial {

inline std::string encode_conditions(const std::vector<Condition>& conditions) {
  std::string bytes;
  for (const auto& [key, value] : conditions) {
    core::put_sized(bytes, key);
    core::put_varint(bytes, value ? 1 : 0);
    if (value) core::put_sized(bytes, *value);
  }
  return bytes;
}

inline std::vector<Condition> decode_conditions(std::string_view bytes) {
  std::vector<Condition> conditions;
  for (core::Decoder in(bytes, "the manifest"); !in.done();) {
    Condition& condition = conditions.emplace_back(Condition{std::string(in.sized())});
    if (in.varint() != 0) condition.value = in.sized();
  }
  return conditions;
}

}  // namespace varve::spatial
