#include "datasets/text/json_view.h"

#include <algorithm>
#include <array>

#include "datasets/text/errors.h"
#include "datasets/text/json_output.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {

JsonView JsonView::operator[](std::string_view name) const {
  if (!is_object()) return {};
  spatial::Member member;
  for (std::string_view rest = spatial::members_in(token_); spatial::take_member(rest, member);) {
    if (spatial::spells(member.name(), name)) return JsonView(member.value());
  }
  return {};
}

std::vector<spatial::Member> JsonView::members() const {
  std::vector<spatial::Member> all;
  if (!is_object()) return all;
  spatial::Member member;
  for (std::string_view rest = spatial::members_in(token_); spatial::take_member(rest, member);)
    all.push_back(member);
  return all;
}

std::vector<JsonView> JsonView::elements() const {
  std::vector<JsonView> all;
  std::string_view element;
  for (std::string_view rest = token_; is_array() && spatial::take_element(rest, element);)
    all.emplace_back(element);
  return all;
}

std::string JsonView::text() const {
  std::string scratch;
  if (is_string()) return std::string(spatial::text_of(token_, scratch).value_or(token_));
  return std::string(has_value() ? token_ : "");
}

std::string checked_json(std::string_view text) {
  if (const auto fault = spatial::find_json_fault(text)) throw_invalid_input(fault->cause);
  std::string json;
  append_minified(json, text);
  return json;
}

std::optional<std::string> with_nulls_for_non_finite(std::string_view json) {
  constexpr auto words = std::to_array<std::string_view>(
      {"NaN", "nan", "-nan", "Infinity", "-Infinity", "inf", "-inf", "Inf", "-Inf"});
  std::string mended;
  std::size_t copied = 0;
  bool is_in_string = false;
  for (std::size_t at = 0; at < json.size(); ++at) {
    if (json[at] == '"') is_in_string = !is_in_string;
    if (is_in_string) {
      at += json[at] == '\\' ? 1U : 0U;
      continue;
    }
    const std::string_view word = json.substr(at, json.find_first_of("\",:[]{} \t\r\n", at) - at);
    if (std::ranges::find(words, word) != words.end()) {
      mended.append(json.substr(copied, at - copied)).append("null");
      copied = at + word.size();
    }
    at += std::max<std::size_t>(word.size(), 1) - 1;
  }
  return copied == 0 ? std::nullopt : std::optional(mended.append(json.substr(copied)));
}

}  // namespace varve::datasets
