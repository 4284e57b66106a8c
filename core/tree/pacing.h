#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace varve::core {

/// How a store's flushes and merges share the machine, and when writers wait for them.
struct Pacing {
  enum class Rule : std::uint8_t {
    greedy,  ///< The merges with the fewest bytes left run, and longer merges pause.
    fair,    ///< All merges run at once.
    single,  ///< One at a time, in the order of their start.
    gear,    ///< As `fair`, and writes are throttled to the pace of leveled merges.
  };
  static constexpr std::array<std::string_view, 4> rule_names = {"greedy", "fair", "single",
                                                                 "gear"};

  /// When writes stall: once a whole tree has too many runs (`global`), or once any of its levels
  /// has too many (`level`).
  enum class Limit : std::uint8_t { global, level };
  static constexpr std::array<std::string_view, 2> limit_names = {"global", "level"};

  Rule rule = Rule::greedy;
  Limit limit = Limit::global;

  /// Bytes a second for flushes and merges together; zero for no limit.
  std::uint64_t rate = 0;
};

}  // namespace varve::core
