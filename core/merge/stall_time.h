#pragma once

#include <chrono>

#include "core/io/coding.h"
#include "core/layout.h"

// How long writers have waited for room. It is kept among the store's settings, so the count starts
// again when those are replaced.

namespace varve::core {

inline constexpr std::string_view stall_setting = "stalled";

inline std::chrono::nanoseconds stall_time(const Layout& layout) {
  const auto found = layout.settings.find(stall_setting);
  if (found == layout.settings.end()) return {};
  return std::chrono::nanoseconds(Decoder(found->second, "the manifest").fixed<std::int64_t>());
}

inline void add_stall_time(Layout& layout, std::chrono::nanoseconds more) {
  const std::int64_t total = (stall_time(layout) + more).count();
  layout.settings[std::string(stall_setting)] = bytes_of_value(total);
}

}  // namespace varve::core
