#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "tools/cli/flags/command.h"
#include "varve/query.h"

// Functions that parse the value of a flag. On a bad value, each throws a `UsageError` that names
// the flag.

namespace varve::cli {

std::uint64_t count_of(const Arguments& arguments, const std::string& flag);

/// A whole number from `least` to `most`, or `fallback` if the flag was not given.
std::uint64_t count_within(const Arguments& arguments, const std::string& flag, std::uint64_t least,
                           std::uint64_t most, std::uint64_t fallback);

/// From 0 to 1.
double share_of(const Arguments& arguments, const std::string& flag);

/// Numbers from 0 to `most`, given with commas between them or by repeating the flag. Returns them
/// sorted and without duplicates.
std::vector<double> numbers_of(const Arguments& arguments, const std::string& flag, double most);

/// The position of the value among `names`; 0 if the flag was not given.
std::size_t choice_of(const Arguments& arguments, const std::string& flag,
                      const std::vector<std::string_view>& names);

/// Bytes, as in `4096`, `64KiB` or `1.5GB`.
std::uint64_t size_of(const Arguments& arguments, const std::string& flag);

/// Four finite numbers with commas between them. `form` names them.
Box box_of(const Arguments& arguments, const std::string& flag, std::string_view form);

/// `X,Y`. An error shows `form` as what is expected.
Point point_of(const Arguments& arguments, const std::string& flag, std::string_view form);

/// A finite number, zero or more.
double length_of(const Arguments& arguments, const std::string& flag);

/// Throws if more than one of the flags was given.
void refuse_together(const Arguments& arguments, std::vector<std::string> flags);

/// The words that were given with commas between them, or by repeating the flag.
std::vector<std::string> words_of(const Arguments& arguments, const std::string& flag);

/// `KEY` or `KEY=VALUE`, as often as the flag was given.
std::vector<Condition> conditions_of(const Arguments& arguments, const std::string& flag);

/// The `ID` arguments, with `-` replaced by the lines of standard input.
std::vector<std::string> ids_of(const Arguments& arguments);

/// Quotes `text` if a shell would otherwise not read it as one word.
std::string shell_word(const std::string& text);

/// Formats conditions as flags, each preceded by a space: ` --where KEY=VALUE`.
std::string spelled(const std::vector<Condition>& conditions);

/// Formats conditions as a JSON array.
std::string as_json(const std::vector<Condition>& conditions);

/// Format values in the syntax that `box_of` and `size_of` parse.
std::string spelled(const Box& box);
std::string spelled_size(std::uint64_t bytes);

}  // namespace varve::cli
