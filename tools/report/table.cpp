#include "tools/report/table.h"

#include <fmt/core.h>

#include <utility>

#include "tools/report/quantities.h"

namespace varve::report {

Cell Cell::words(std::string key, std::string heading, const std::string& value) {
  return {std::move(key), std::move(heading), value, value, false};
}

Cell Cell::count(std::string key, std::string heading, std::uint64_t value) {
  return {std::move(key), std::move(heading), grouped(value), std::to_string(value)};
}

Cell Cell::size(std::string key, std::string heading, std::uint64_t bytes) {
  return {std::move(key), std::move(heading), byte_size(bytes), std::to_string(bytes)};
}

Cell Cell::measure(std::string key, std::string heading, double value) {
  return {std::move(key), std::move(heading), rounded(value), fmt::format("{:.6f}", value)};
}

Cell Cell::added() && {
  is_added = true;
  return std::move(*this);
}

Table shown_part(Table table) {
  for (Row& row : table) {
    for (Group& group : row)
      std::erase_if(group.cells, [](const Cell& cell) { return cell.heading.empty(); });
  }
  return table;
}

}  // namespace varve::report
