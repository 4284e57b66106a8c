#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/scratch.h"

namespace varve::test {

/// Shell commands from a page of the manual. Either a `console` block, which has one command after
/// `$ ` and then all that it prints; or an `sh` block, whose standard output may be shown by a
/// `text` block that comes next.
struct Example {
  std::string commands;
  std::optional<std::string> output = std::nullopt;
};

/// The examples of a page in the source tree, in order. With a `heading`, only those of its
/// section.
std::vector<Example> examples_of(std::string_view page, std::string_view heading = {});

/// Expects every command to succeed, even within a pipe, and the output to be what the page shows.
/// Returns the standard output.
std::string run_example(const Scratch& scratch, const Example& example);

}  // namespace varve::test
