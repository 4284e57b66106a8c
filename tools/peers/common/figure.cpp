#include "tools/peers/common/figure.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "tools/report/quantities.h"

namespace varve::peers {
namespace {

/// Boost ranks by Andoyer's formula, which is right to the square of the flattening, and takes an
/// arc cosine that cannot tell distances of a few centimetres apart.
bool is_as_near(double ours, double theirs) {
  constexpr double share = 2e-5;
  constexpr double metres = 0.15;
  return std::abs(ours - theirs) <= ours * share + metres;
}

const Figure* figure_named(const Column& column, const std::string& name) {
  const auto found = std::ranges::find(column.figures, name, &Figure::name);
  return found == column.figures.end() ? nullptr : &*found;
}

std::string cell_of(const Figure& ours, const Figure* theirs) {
  if (theirs == nullptr) return "";
  std::string cell = report::rounded(theirs->value);
  if (theirs == &ours || ours.better == Figure::Better::not_compared) return cell;
  const double ratio = ours.better == Figure::Better::higher ? ours.value / theirs->value
                                                             : theirs->value / ours.value;
  return fmt::format("{} ({} ×)", cell, report::rounded(ratio));
}

}  // namespace

void require_same_answers(const Column& ours, const Column& theirs) {
  for (const Figure& figure : theirs.figures) {
    // A name has the number of hits in it, so a wrong answer may show as an unknown name.
    const Figure* const own = figure_named(ours, figure.name);
    if (own != nullptr && own->answers == figure.answers &&
        std::ranges::equal(own->distances, figure.distances, is_as_near))
      continue;
    throw std::runtime_error(
        fmt::format("{} and {} disagree on {}", ours.name, theirs.name, figure.name));
  }
}

void print_table(const std::vector<Column>& columns) {
  fmt::print("| |");
  for (const Column& column : columns) fmt::print(" {} |", column.name);
  fmt::print("\n| --- |");
  for (std::size_t i = 0; i < columns.size(); ++i) fmt::print(" ---: |");
  for (const Figure& ours : columns.front().figures) {
    fmt::print("\n| {} |", ours.name);
    for (const Column& column : columns)
      fmt::print(" {} |", cell_of(ours, figure_named(column, ours.name)));
  }
  fmt::print("\n");
}

}  // namespace varve::peers
