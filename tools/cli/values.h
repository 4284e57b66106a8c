#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "tools/cli/command.h"
#include "varve/query.h"

// The values of flags. Each of these throws a `UsageError` that names the flag.

namespace varve::cli {

std::uint64_t count_of(const Arguments& arguments, const std::string& flag);

/// Bytes, as in `4096`, `64KiB` or `1.5GB`.
std::uint64_t size_of(const Arguments& arguments, const std::string& flag);

/// Four finite numbers with commas between them. `form` names them.
Box box_of(const Arguments& arguments, const std::string& flag, std::string_view form);

/// `KEY` or `KEY=VALUE`, as often as the flag was given.
std::vector<Condition> conditions_of(const Arguments& arguments, const std::string& flag);

/// Each with a space and `--where` before it.
std::string spelled(const std::vector<Condition>& conditions);

/// As the functions above read them.
std::string spelled(const Box& box);
std::string spelled_size(std::uint64_t bytes);

}  // namespace varve::cli
