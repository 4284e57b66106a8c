#include "datasets/table/record_parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "datasets/table/geometry_columns.h"
#include "datasets/table/number_cells.h"
#include "datasets/text/errors.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

using MemberKind = JsonMember::Kind;

std::string_view cell_of(const JsonMember& member) {
  return member.kind == MemberKind::null ? "" : member.text;
}

std::string_view without_float_ending(std::string_view number) {
  return whole_part_of_float(number).value_or(number);
}

}  // namespace

std::optional<RecordLayout> layout_of_records(std::span<const std::string> records,
                                              const ReadOptions& options) {
  RecordLayout layout;
  std::vector<std::string> samples;
  std::vector<std::size_t> filled;
  std::map<std::string, std::size_t, std::less<>> columns;
  JsonMembers members;
  for (const std::string& record : records) {
    for (const JsonMember& member : members.of(record)) {
      const auto [at, is_new] = columns.emplace(member.key, columns.size());
      if (is_new) layout.names.emplace_back(member.key);
      samples.resize(columns.size());
      filled.resize(columns.size());
      if (cell_of(member).empty() || means_no_value(member.text)) continue;
      if (filled[at->second]++ == 0) samples[at->second] = member.text;
    }
  }
  if (layout.names.empty()) return std::nullopt;
  const std::vector<std::string_view> views(samples.begin(), samples.end());
  const GeometryChoices choices = find_geometry_columns(layout.names, views, options);
  if (choices.best.empty()) return std::nullopt;
  layout.geometry = choices.only(layout.names);
  if (choices.second) {
    GeometryColumns other = *choices.second;
    if (filled[other.x] > filled[layout.geometry.x]) std::swap(other, layout.geometry);
    layout.warnings.push_back(two_pairs_warning(layout.geometry, other, layout.names));
  }
  if (const auto warning = pair_order_warning(layout.geometry, layout.names))
    layout.warnings.push_back(*warning);
  return layout;
}

void RecordParser::add(Place place, std::string_view record, std::string_view system) {
  if (!record.starts_with('{'))
    throw_invalid_input(fmt::format("expected a record, but found {}", spatial::excerpt(record)));
  const std::span<const JsonMember> members = members_.of(record);
  const auto cell_at = [&](std::size_t column) {
    const auto found = std::ranges::find(members, layout_.names[column], &JsonMember::key);
    return found == members.end() ? std::string_view() : cell_of(*found);
  };
  cells_.read(cell_at, builder_);

  std::optional<Id> id;
  bool seeks_id = !options_.new_ids && options_.id_property.empty();
  properties_ = '{';
  for (JsonMember member : members) {
    const bool is_number = member.kind == MemberKind::number;
    if (member.key == layout_.names[layout_.geometry.x] ||
        member.key == layout_.names[layout_.geometry.y]) {
      if (cells_.other_text().empty()) continue;
      member.text = cells_.other_text();
    } else if (seeks_id && spatial::equal_in_any_case(member.key, "id") &&
               (is_number || member.kind == MemberKind::string)) {
      if (is_number) id = Id::from_json_number(without_float_ending(member.text));
      if (!is_number && !member.text.empty()) id = Id(member.text);
      seeks_id = false;
      continue;
    } else if (is_number && member.key == options_.id_property) {
      member.text = without_float_ending(member.text);
    }
    append_member(properties_, member);
  }
  builder_.add(place, id, cells_.outline(), properties_ += '}',
               cells_.system().empty() ? system : cells_.system());
}

}  // namespace varve::datasets
