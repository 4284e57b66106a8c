#include "datasets/text/json_members.h"

#include <simdjson.h>

#include <charconv>

#include "datasets/text/json_output.h"

namespace varve::datasets {
namespace {

/// Replaces each unpaired surrogate escape with U+FFFD. JSON allows them, but simdjson rejects
/// them.
void replace_lone_surrogates(std::string& json) {
  constexpr std::size_t escape_size = 6;
  constexpr unsigned high = 0xd800;
  constexpr unsigned low = 0xdc00;
  const auto half_at = [&](std::size_t at) {
    unsigned code = 0;
    if (json.compare(at, 2, "\\u") == 0)
      std::from_chars(&json[at + 2], &json[at + escape_size], code, 16);
    return code & 0xfc00U;
  };
  for (std::size_t at = json.find('\\'); at != std::string::npos; at = json.find('\\', at + 2)) {
    const unsigned half = half_at(at);
    if (half == high && half_at(at + escape_size) == low) {
      at += escape_size;
    } else if (half == high || half == low) {
      json.replace(at, escape_size, "\\ufffd");
    }
  }
}

JsonMember member_of(std::string_view key, simdjson::ondemand::value value) {
  using Kind = JsonMember::Kind;
  using simdjson::ondemand::json_type;
  switch (value.type().value()) {
    case json_type::string:
      return {key, Kind::string, value.get_string().value()};
    case json_type::object:
      return {key, Kind::container, value.get_object().value().raw_json().value()};
    case json_type::array:
      return {key, Kind::container, value.get_array().value().raw_json().value()};
    case json_type::number:
      return {key, Kind::number, value.raw_json_token()};
    case json_type::boolean:
      return {key, Kind::boolean, value.raw_json_token()};
    default:
      return {key, Kind::null, "null"};
  }
}

}  // namespace

void append_member(std::string& object, const JsonMember& member) {
  append_json_key(object, member.key);
  if (member.kind == JsonMember::Kind::string) {
    append_json_string(object, member.text);
  } else {
    object += member.text;
  }
}

struct JsonMembers::Parser {
  simdjson::ondemand::parser on_demand;
};

JsonMembers::JsonMembers() : parser_(std::make_unique<Parser>()) {}

JsonMembers::~JsonMembers() = default;

std::span<const JsonMember> JsonMembers::of(std::string_view json) {
  members_.clear();
  json_.clear();
  append_minified(json_, json);
  replace_lone_surrogates(json_);
  const std::size_t size = json_.size();
  json_.append(simdjson::SIMDJSON_PADDING, ' ');
  simdjson::ondemand::document document =
      parser_->on_demand.iterate(json_.data(), size, json_.size());
  if (json_.starts_with('{')) {
    for (simdjson::ondemand::field field : document.get_object()) {
      const std::string_view key = field.unescaped_key();
      members_.push_back(member_of(key, field.value()));
    }
  } else if (json_.starts_with('[')) {
    for (simdjson::ondemand::value element : document.get_array())
      members_.push_back(member_of({}, element));
  }
  return members_;
}

}  // namespace varve::datasets
