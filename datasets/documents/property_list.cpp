#include "datasets/documents/property_list.h"

#include <fmt/core.h>

#include "datasets/text/json_output.h"
#include "datasets/text/property_names.h"
#include "datasets/text/trimming.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {

void PropertyList::add_text(std::string_view name, std::string_view text) {
  names_.emplace_back(name);
  append_json_string(values_.emplace_back(), text);
}

void PropertyList::add_json(std::string_view name, std::string_view json) {
  names_.emplace_back(name);
  values_.emplace_back(json);
}

void PropertyList::add_all(JsonView object) {
  for (const spatial::Member& member : object.members())
    add_json(JsonView(member.name()).text(), member.value());
}

void PropertyList::add_number(std::string_view name, std::string_view text) {
  const std::string_view number = trimmed(text);
  if (spatial::is_json_number(number)) return add_json(name, number);
  const std::optional<double> value = spatial::decimal_number(number);
  value ? add_json(name, fmt::format("{}", *value)) : add_text(name, text);
}

std::string PropertyList::json() const {
  const std::vector<std::string> names = distinct_names(names_);
  std::string json = "{";
  for (std::size_t i = 0; i < names.size(); ++i) {
    append_json_key(json, names[i]);
    json += values_[i];
  }
  return json += '}';
}

}  // namespace varve::datasets
