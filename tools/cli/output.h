#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace varve::cli {

/// The reader of standard output has gone, which is no failure.
struct OutputClosed {};

/// Data, to standard output. Both throw if it cannot be written.
void print(std::string_view text);
void finish_output();

/// A line for the user, to standard error.
void tell(std::string_view line);
void warn(std::string_view cause);

std::string json_string(std::string_view text);

/// Such as `1,234,567`.
std::string grouped(std::uint64_t number);

/// Such as `1 feature` or `1,234 features`.
std::string counted(std::uint64_t number, std::string_view noun,
                    std::string_view plural_ending = "s");

/// Such as `3.2 MiB`.
std::string byte_size(std::uint64_t bytes);

}  // namespace varve::cli
