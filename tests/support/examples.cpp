#include "tests/support/examples.h"

#include <fmt/core.h>

#include <sstream>
#include <stdexcept>

namespace varve::test {
namespace {

std::string section_of(const std::string& page, std::string_view heading) {
  const std::size_t start = page.find(fmt::format("\n{}\n", heading));
  if (start == std::string::npos) throw std::runtime_error(fmt::format("no heading {}", heading));
  return page.substr(start, page.find("\n## ", start + 1) - start);
}

/// Reads the lines of a block, and its closing fence.
std::string read_block(std::istream& lines) {
  std::string block;
  for (std::string line; std::getline(lines, line) && line != "```";) block += line + '\n';
  return block;
}

Example console_example(const std::string& block) {
  constexpr std::string_view prompt = "$ ";
  if (!block.starts_with(prompt)) throw std::runtime_error("no prompt starts " + block);
  std::size_t end = block.find('\n');
  while (block.at(end - 1) == '\\') end = block.find('\n', end + 1);
  return {fmt::format("exec 2>&1\n{}", block.substr(prompt.size(), end - prompt.size())),
          block.substr(end + 1)};
}

}  // namespace

std::vector<Example> examples_of(std::string_view page, std::string_view heading) {
  const std::string text = read_file(source_path(page));
  std::istringstream lines(heading.empty() ? text : section_of(text, heading));
  std::vector<Example> examples;
  bool follows_sh = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.empty()) continue;
    const std::string block = line.starts_with("```") ? read_block(lines) : "";
    if (line == "```console") examples.push_back(console_example(block));
    if (line == "```sh") examples.push_back({block});
    if (line == "```text" && follows_sh) examples.back().output = block;
    follows_sh = line == "```sh";
  }
  return examples;
}

std::string run_example(const Scratch& scratch, const Example& example) {
  std::string output = output_of(scratch, "set -e -o pipefail\n" + example.commands);
  if (example.output) {
    EXPECT_EQ(output, *example.output) << example.commands;
  }
  return output;
}

}  // namespace varve::test
