#include "datasets/csv/row_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "datasets/pipeline/feature_source.h"
#include "datasets/table/geometry_cells.h"
#include "datasets/table/number_cells.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

/// Far more columns than a spreadsheet allows, yet few enough to bound the memory that a file of
/// nothing but separators takes.
constexpr std::size_t max_cells = 100'000;

}  // namespace

RowReader::RowReader(TextInput input, char separator, std::uint64_t first_line)
    : input_(std::move(input)), separator_(separator) {
  for (std::string passed; line_ < first_line && peek(); passed.clear()) {
    take_until('\n', passed);
    take_line_end();
  }
}

Rows RowReader::read_rows() {
  Rows rows;
  while (rows.bytes.size() + rows.cells.size() < task_bytes && read_row(rows)) {
  }
  return rows;
}

bool RowReader::read_row(Rows& out) {
  const std::size_t bytes_before = out.bytes.size();
  const std::size_t first = out.cells.size();
  while (peek()) {
    const std::uint64_t line = line_;
    for (bool has_more = true; has_more; has_more = take(separator_)) {
      if (out.cells.size() - first == max_cells)
        throw_limit_exceeded(place_of(line),
                             fmt::format("a row has more than the limit of {} cells", max_cells));
      read_cell(out, out.cells.size() - first);
    }
    take_line_end();
    if (out.bytes.size() > bytes_before) {
      out.rows.push_back({line, first, out.cells.size() - first});
      return true;
    }
    out.cells.resize(first);
  }
  return false;
}

void RowReader::read_cell(Rows& out, std::size_t column) {
  skip_spaces();
  const std::size_t offset = out.bytes.size();
  const bool is_stray = peek() == '"' && is_stray_quote(column);
  const bool is_text = is_stray && (separator_ == '\t' || separator_ == '|');
  if (is_text && stray_quote_line_ == 0) stray_quote_line_ = line_;
  const bool is_quoted = !is_text && take('"') && read_quoted(out.bytes, is_stray);
  if (!is_quoted) {
    take_until(separator_, out.bytes);
    while (out.bytes.size() > offset && (out.bytes.back() == ' ' || out.bytes.back() == '\t'))
      out.bytes.pop_back();
  }
  out.cells.push_back({offset, out.bytes.size() - offset, is_quoted});
}

bool RowReader::is_stray_quote(std::size_t column) {
  const auto ends_search = [](char c) { return c == '"' || c == '\n' || c == '\r'; };
  const char* const stop =
      std::ranges::find_if(std::string_view(block_).substr(at_ + 1), ends_search);
  const char* const end = block_.data() + block_.size();
  if (width_ < 2 || (stop + 1 < end && stop[0] == '"' && stop[1] != '"')) return false;

  const std::size_t line_end = end_of_line(at_);
  const std::size_t next = line_end + 1 + (block_.compare(line_end, 2, "\r\n") == 0 ? 1 : 0);
  if (line_end == block_.size()) return false;  // The file may be cut short.
  const std::size_t next_end = end_of_line(next);
  const std::string_view line = std::string_view(block_).substr(at_, line_end - at_);
  const auto count = [&](char c) { return static_cast<std::size_t>(std::ranges::count(line, c)); };
  return count('"') % 2 == 1 && column + count(separator_) + 1 == width_ &&
         (next == block_.size() ||
          is_whole_row(std::string_view(block_).substr(next, next_end - next)));
}

/// Reads on until the block has the end of the line and one byte more, or a task's worth of text.
std::size_t RowReader::end_of_line(std::size_t start) {
  for (;;) {
    const std::size_t end = std::min(block_.find_first_of("\r\n", start), block_.size());
    const bool needs_more = end + 1 >= block_.size() && block_.size() - at_ < 4 * task_bytes;
    const std::string more = needs_more ? input_.read() : "";
    if (more.empty()) return end;
    block_ += more;
  }
}

bool RowReader::is_whole_row(std::string_view line) const {
  std::size_t column = 0;
  for (std::size_t at = 0; at <= line.size(); ++column) {
    const std::string_view cell = line.substr(at, line.find(separator_, at) - at);
    const bool is_number = cell.empty() || means_no_value(cell) || coordinate_in(cell, true, ',') ||
                           coordinate_in(cell, false, ',');
    if (!is_number && std::ranges::count(numbers_, column) > 0) return false;
    at += cell.size() + 1;
  }
  return column == width_;
}

/// Reads the rest of a cell after its opening quote. Returns false if the quoted text is only the
/// start of an unquoted cell, as in `"Joe's" Diner`.
bool RowReader::read_quoted(std::string& out, bool is_stray) {
  const std::size_t offset = out.size();
  const std::uint64_t first_line = line_;
  for (;;) {
    take_until('"', out);
    const std::optional<char> stop = peek();
    if (!stop) fail(first_line, "a quote is not closed, or the file is cut short");
    ++at_;
    if (stop == '"' && !take('"')) break;
    out += *stop;
    if (stop == '\n' || (stop == '\r' && peek() != '\n')) ++line_;
    if (out.size() - offset > WriteBatch::max_bytes)
      throw_limit_exceeded(place_of(first_line), "a quote is not closed within the limit of 1 GiB");
  }
  const bool has_space = peek() == ' ';
  skip_spaces();
  if (is_at_cell_end() && is_stray) {
    fail(first_line, fmt::format("a quote is not closed before line {}, though the lines between "
                                 "are rows of their own; double it, within quotes, if it is text",
                                 line_));
  }
  if (is_at_cell_end()) return true;
  if (line_ != first_line) {
    fail(
        first_line,
        fmt::format("a quote is not closed: the next one, on line {}, does not end a cell", line_));
  }
  out.insert(offset, 1, '"');
  out += has_space ? "\" " : "\"";
  return false;
}

/// Appends text to `out` up to the next `stop` or line ending, which is not consumed.
void RowReader::take_until(char stop, std::string& out) {
  while (peek()) {
    const std::size_t start = at_;
    const char* const text = block_.data();
    std::size_t end = start;
    while (end < block_.size() && text[end] != stop && text[end] != '\n' && text[end] != '\r')
      ++end;
    out.append(text + start, end - start);
    at_ = end;
    if (end < block_.size()) return;
    if (out.size() > WriteBatch::max_bytes)
      throw_limit_exceeded(place_of(line_), "a row is longer than the limit of 1 GiB");
  }
}

std::optional<char> RowReader::peek() {
  if (at_ == block_.size()) {
    block_ = input_.read();
    at_ = 0;
  }
  return block_.empty() ? std::nullopt : std::optional(block_[at_]);
}

bool RowReader::take(char wanted) {
  if (peek() != wanted) return false;
  ++at_;
  return true;
}

void RowReader::take_line_end() {
  take('\r');
  take('\n');
  ++line_;
}

void RowReader::skip_spaces() {
  while (peek() != separator_ && (take(' ') || take('\t'))) {
  }
}

bool RowReader::is_at_cell_end() {
  const char next = peek().value_or('\n');
  return next == separator_ || next == '\n' || next == '\r';
}

void RowReader::fail(std::uint64_t line, std::string_view cause) const {
  throw_invalid_input(place_of(line), cause);
}

std::string RowReader::place_of(std::uint64_t line) const {
  return Place{line}.in(input_.file().name());
}

}  // namespace varve::datasets
