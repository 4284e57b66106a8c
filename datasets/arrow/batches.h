#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "datasets/arrow/c_structs.h"
#include "datasets/arrow/rows.h"
#include "datasets/output/table.h"

namespace varve::datasets::arrow {

/// Works on the rows of several batches at once, on all cores, and meanwhile reads those of the
/// next round. No thread of it runs between calls.
class Rounds {
 public:
  /// `read` has rows that `reader` has given already, and that come first.
  Rounds(RowReader reader, std::size_t batch_rows, std::deque<Rows> read = {});

  /// The rows of the batches of the coming round; none at the end.
  std::span<Rows> coming();

  /// Calls `work` with each position in `coming()`, and goes on to the next round.
  void run(const std::function<void(std::size_t)>& work);

 private:
  std::vector<Rows> read(std::size_t batches);

  RowReader reader_;
  std::size_t batch_rows_;
  std::deque<Rows> read_;
  std::vector<Rows> coming_;
  bool has_started_ = false;
};

/// Which columns the batches have.
struct BatchPlan {
  std::vector<Column> columns;
  output::Table::Rest rest = output::Table::Rest::nothing_more;

  /// For each column, or empty. The values of one that is left out do not go to the rest.
  std::vector<bool> are_left_out = {};

  /// Whether a column of WKB follows.
  bool has_geometry = true;

  /// If set, it is applied to the points of each geometry, from any thread.
  std::function<void(std::span<Point>)> project = {};

  /// If set, it gives a first column of integers, from any thread.
  std::function<std::int64_t(const Id&)> number = {};

  /// At most `wanted`, and few enough for a batch of these columns to be of a modest size.
  std::size_t batch_rows(std::size_t wanted) const;
};

class Batches {
 public:
  Batches(BatchPlan plan, Rounds rounds) : plan_(std::move(plan)), rounds_(std::move(rounds)) {}

  /// Nothing at the end.
  std::optional<Batch> next();

 private:
  BatchPlan plan_;
  Rounds rounds_;
  std::deque<Batch> built_;
};

}  // namespace varve::datasets::arrow
