#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "datasets/input/text_input.h"

namespace varve::datasets {

/// Rows of a table, with the text of all their cells in one string.
struct Rows {
  struct Cell {
    std::size_t offset = 0;
    std::size_t size = 0;
    bool is_quoted = false;
  };

  struct Row {
    std::uint64_t line = 0;
    std::size_t first = 0;
    std::size_t size = 0;
  };

  std::span<const Cell> cells_of(const Row& row) const {
    return std::span(cells).subspan(row.first, row.size);
  }
  std::string_view text_of(const Cell& cell) const {
    return std::string_view(bytes).substr(cell.offset, cell.size);
  }

  std::string bytes;
  std::vector<Cell> cells;
  std::vector<Row> rows;
};

/// Splits text into rows and cells as RFC 4180 does, with any separator and any line ending. Spaces
/// around a cell are trimmed.
///
/// libcsv is not used because it reports neither line numbers nor which cells were quoted.
class RowReader {
 public:
  /// Reading starts at the line `first_line`.
  RowReader(TextInput input, char separator, std::uint64_t first_line = 1);

  /// Tells how many cells a row has, and which of them are numbers, if any. A quote that is not
  /// closed on its line is then taken as stray, and not as the start of a cell of several lines, if
  /// that line and the next are whole rows without it. Between tabs or bars, where many programs
  /// quote nothing, a stray quote is text; elsewhere it is an error.
  void expect_rows(std::size_t width, std::vector<std::size_t> numbers) {
    width_ = width;
    numbers_ = std::move(numbers);
  }

  /// The line of the first quote that was taken as text in that way; zero if none was.
  std::uint64_t stray_quote_line() const { return stray_quote_line_; }

  /// Appends the next non-empty row to `out`. Returns false at the end of the file.
  bool read_row(Rows& out);

  /// Reads enough rows for one pipeline task. Returns no rows at the end of the file.
  Rows read_rows();

  const TextInput& input() const { return input_; }

 private:
  std::optional<char> peek();
  bool take(char wanted);
  void take_line_end();
  void skip_spaces();
  void take_until(char stop, std::string& out);
  void read_cell(Rows& out, std::size_t column);
  bool is_stray_quote(std::size_t column);
  std::size_t end_of_line(std::size_t start);
  bool is_whole_row(std::string_view line) const;
  bool read_quoted(std::string& out, bool is_stray);
  bool is_at_cell_end();
  [[noreturn]] void fail(std::uint64_t line, std::string_view cause) const;
  std::string place_of(std::uint64_t line) const;

  TextInput input_;
  char separator_;
  std::string block_;
  std::size_t at_ = 0;
  std::uint64_t line_ = 1;
  std::size_t width_ = 0;
  std::vector<std::size_t> numbers_;
  std::uint64_t stray_quote_line_ = 0;
};

}  // namespace varve::datasets
