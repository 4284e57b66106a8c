#include "datasets/text/id_property.h"

#include <new>

#include "datasets/text/json_values.h"

namespace varve::datasets {

struct IdPropertyReader::Parser {
  json::parser on_demand;
};

IdPropertyReader::IdPropertyReader() : parser_(std::make_unique<Parser>()) {}
IdPropertyReader::~IdPropertyReader() = default;

std::optional<Id> IdPropertyReader::read(std::string_view properties, std::string_view key) {
  if (!properties.starts_with('{')) return std::nullopt;
  padded_.assign(properties).append(simdjson::SIMDJSON_PADDING, ' ');
  try {
    json::document document =
        parser_->on_demand.iterate(padded_.data(), properties.size(), padded_.size());
    for (json::field field : document.get_object()) {
      if (field.unescaped_key().value() != key) continue;
      const std::optional<Id> found = id_from(field.value());
      return found == Id("") ? std::nullopt : found;
    }
  } catch (const simdjson::simdjson_error& error) {
    if (error.error() == simdjson::MEMALLOC) throw std::bad_alloc();
    throw_invalid_input(error.what());
  }
  return std::nullopt;
}

}  // namespace varve::datasets
