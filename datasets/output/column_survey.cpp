#include "datasets/output/column_survey.h"

#include <algorithm>
#include <charconv>
#include <tuple>

namespace varve::datasets::output {
namespace {

/// Together these bound the survey at a few megabytes. Other keys get no column.
constexpr std::size_t max_tracked_keys = 20000;
constexpr std::size_t max_key_size = 255;

template <class Number>
bool reads_as(std::string_view text, Number& number) {
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end();
}

bool is_numeric(Column::Type type) {
  return type == Column::Type::integer || type == Column::Type::real;
}

}  // namespace

void ColumnSurvey::Evidence::see(const JsonMember& value) {
  using enum Column::Type;
  constexpr std::int64_t max_exact = std::int64_t{1} << 53;
  if (value.kind == JsonMember::Kind::null) return;
  Column::Type own = text;
  if (value.kind == JsonMember::Kind::boolean) own = boolean;
  if (value.kind == JsonMember::Kind::container) own = json;
  if (value.kind == JsonMember::Kind::number) {
    std::int64_t whole = 0;
    double fraction = 0;
    if (reads_as(value.text, whole)) own = integer;
    if (value.text.find_first_of(".eE") != std::string_view::npos && reads_as(value.text, fraction))
      own = real;
    if (own == integer && (whole > max_exact || whole < -max_exact)) fits_a_double = false;
  }
  if (type && type != own) own = is_numeric(*type) && is_numeric(own) ? real : text;
  type = own == real && !fits_a_double ? text : own;
  width = std::max(width, value.text.size());
  ++uses;
}

Column ColumnSurvey::Evidence::column(std::string name) const {
  return {std::move(name), type.value_or(Column::Type::text), width};
}

ColumnSurvey::ColumnSurvey(const std::optional<std::vector<std::string>>& keys) {
  if (!keys) return;
  for (const std::string& key : *keys) keys_.emplace(key, Evidence{.order = keys_.size()});
}

void ColumnSurvey::see(const Feature& feature) {
  const bool is_integer = feature.id().is_json_number() && feature.id().as_integer();
  id_.see({{},
           is_integer ? JsonMember::Kind::number : JsonMember::Kind::string,
           feature.id().to_string()});
  for (const JsonMember& member : members_.of(feature.properties())) {
    auto found = keys_.find(member.key);
    if (found == keys_.end()) {
      if (keys_.size() == max_tracked_keys || member.key.size() > max_key_size) {
        has_untracked_ = true;
        continue;
      }
      found = keys_.emplace(member.key, Evidence{.order = keys_.size()}).first;
    }
    found->second.see(member);
  }
}

std::vector<Column> ColumnSurvey::property_columns(std::size_t most) const {
  std::vector<std::pair<std::string, Evidence>> keys(keys_.begin(), keys_.end());
  std::ranges::sort(keys, [](const auto& a, const auto& b) {
    return std::tie(b.second.uses, a.second.order) < std::tie(a.second.uses, b.second.order);
  });
  keys.resize(std::min(keys.size(), most));
  std::ranges::sort(keys, {}, [](const auto& key) { return key.second.order; });
  std::vector<Column> columns;
  columns.reserve(keys.size());
  for (const auto& [key, evidence] : keys) columns.push_back(evidence.column(key));
  return columns;
}

}  // namespace varve::datasets::output
