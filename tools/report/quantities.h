#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// Numbers as people read them.

namespace varve::report {

/// Such as `1,234,567`.
std::string grouped(std::uint64_t number);

/// Such as `1 feature` or `1,234 features`.
std::string counted(std::uint64_t number, std::string_view noun,
                    std::string_view plural_ending = "s");

/// Such as `3.2 MiB`.
std::string byte_size(std::uint64_t bytes);

/// Rounds to about three digits, as in `0.25`, `12.3` and `4,567`. `value` must not be negative.
std::string rounded(double value);

/// Such as `12%` for 0.12.
std::string percent(double share);

/// Such as `40 cm`, `420 m` or `1.3 km`.
std::string length(double metres);

/// One time over another, as in `12% less time`, `no more time` or `140% more time`.
std::string time_against(double ratio);

}  // namespace varve::report
