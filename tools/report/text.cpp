#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "tools/report/report.h"

namespace varve::report {
namespace {

/// Lines of text, all padded to the same width.
using Block = std::vector<std::string>;

std::size_t width_of(std::string_view text) {
  const auto starts_character = [](char byte) { return (byte & 0xc0) != 0x80; };
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

std::string padded(const std::string& text, std::size_t width, bool to_right) {
  const std::string blanks(width - width_of(text), ' ');
  return to_right ? blanks + text : text + blanks;
}

void align(Block& block, bool to_right) {
  const std::size_t width = width_of(std::ranges::max(block, {}, width_of));
  for (std::string& line : block) line = padded(line, width, to_right);
}

void attach(Block& left, const Block& right, std::string_view gap) {
  left.resize(right.size());
  for (std::size_t i = 0; i < left.size(); ++i)
    left[i].append(left[i].empty() ? "" : gap).append(right[i]);
}

Block block_of(const Table& table, std::size_t group) {
  const Group& first = table.front()[group];
  Block block;
  for (std::size_t i = 0; i < first.cells.size(); ++i) {
    Block column = {first.cells[i].heading};
    for (const Row& row : table) column.push_back(row[group].cells[i].shown);
    align(column, first.cells[i].is_number);
    attach(block, column, "  ");
  }
  block.insert(block.begin(), first.heading);
  align(block, false);
  return block;
}

std::string table_text(const Table& table, std::size_t width) {
  constexpr std::string_view gap = "    ";
  const Block names = block_of(table, 0);
  std::vector<Block> parts;
  for (std::size_t group = 1; group < table.front().size(); ++group) {
    const Block block = block_of(table, group);
    if (parts.empty() || width_of(parts.back()[0]) + gap.size() + width_of(block[0]) > width)
      parts.push_back(names);
    attach(parts.back(), block, gap);
  }
  std::string text;
  for (const Block& part : parts) {
    text += '\n';
    for (const std::string& line : part)
      text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

/// Breaks text at blanks into lines of at most `width`, each after `indent` blanks.
std::string wrapped(std::string_view text, std::size_t indent, std::size_t width) {
  constexpr std::size_t widest = 100;
  std::string lines;
  std::string line;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (!line.empty() && width_of(line) + 1 + width_of(word) > std::min(width, widest))
      lines += std::exchange(line, {}) + '\n';
    line.append(line.empty() ? indent : 1, ' ').append(word);
  }
  return lines + line + '\n';
}

std::string advice_text(const Advice& advice, std::size_t width) {
  std::string text;
  for (const std::string& note : advice.notes) text += '\n' + wrapped(note, 0, width);
  return text + fmt::format("\nOverall: {}\n{}\n  {}\n", advice.headline,
                            wrapped(advice.recommendation.reason, 2, width), advice.command);
}

}  // namespace

std::string to_text(const Report& report, std::size_t width) {
  std::vector<std::string> facts;
  for (const Cell& fact : report.facts) {
    if (!fact.heading.empty()) facts.push_back(fact.heading + ": " + fact.shown);
  }
  Table table = shown_part(report.table);
  if (report.advice) table[report.advice->row].front().cells.back().shown += " *";
  std::string text =
      fmt::format("{}\n{}\n{}", report.title, fmt::join(facts, "; "), table_text(table, width));
  if (report.advice) text += '\n' + wrapped("* is the recommended row. " + report.legend, 0, width);
  if (!report.recommendations.empty())
    text += report.advice ? "\nFor one use alone\n" : "\nRecommendations\n";
  for (const Recommendation& one : report.recommendations)
    text += fmt::format("  {:14}{}\n{}", one.use, one.flags, wrapped(one.reason, 16, width));
  return report.advice ? text + advice_text(*report.advice, width) : text;
}

}  // namespace varve::report
