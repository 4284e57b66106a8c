#pragma once

#include <fmt/core.h>
#include <simdjson.h>

#include <optional>
#include <string_view>

#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"
#include "varve/id.h"

// Reading single values with simdjson's On-Demand parser. The header is heavy: keep it out of other
// headers.

namespace varve::datasets {

namespace json = simdjson::ondemand;

inline std::string_view json_text_of(json::value value) {
  const json::json_type type = value.type();
  if (type == json::json_type::object) return value.get_object().value().raw_json().value();
  if (type == json::json_type::array) return value.get_array().value().raw_json().value();
  return value.raw_json_token();
}

inline std::string_view without_final_space(std::string_view token) {
  return token.substr(0, token.find_last_not_of(" \t\r\n") + 1);
}

inline bool is_null(json::value value) {
  return without_final_space(value.raw_json_token()) == "null";
}

inline void require_type(json::value& value, json::json_type type, std::string_view what) {
  if (value.type().value() != type)
    throw_invalid_input(fmt::format("expected {}, but found {}", what,
                                    spatial::excerpt(without_final_space(json_text_of(value)))));
}

inline std::optional<Id> id_from(json::value value) {
  if (value.type().value() == json::json_type::number)
    return Id::from_json_number(without_final_space(value.raw_json_token()));
  if (is_null(value)) return std::nullopt;
  require_type(value, json::json_type::string, "a string or a number as the id");
  return Id(value.get_string().value());
}

}  // namespace varve::datasets
