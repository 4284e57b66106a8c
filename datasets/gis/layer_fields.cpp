#include "datasets/gis/layer_fields.h"

#include <fmt/core.h>

#include <algorithm>

#include "datasets/table/number_cells.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_output.h"
#include "datasets/text/property_names.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

using ValueKind = gdal::Value::Kind;

/// How many records are searched for a table's header, and for a value of each column.
constexpr std::size_t max_head_records = 100;

/// The values of a text field, or the elements of a list of texts, which GML makes of a repeated
/// field.
std::vector<std::string_view> texts_in(const gdal::Value& value, JsonMembers& members) {
  if (value.kind == ValueKind::text) return {value.text};
  std::vector<std::string_view> texts;
  if (value.text.starts_with("[\"") && !spatial::find_json_fault(value.text)) {
    for (const JsonMember& element : members.of(value.text)) texts.push_back(element.text);
  }
  return texts;
}

std::vector<bool> fields_of_json(gdal::LayerReader& layer, std::uint64_t head_records) {
  std::vector<bool> are_numbers(layer.field_names().size(), true);
  std::vector<bool> are_booleans = are_numbers;
  JsonMembers members;
  std::uint64_t count = 0;
  for (auto records = layer.read(task_bytes); !records.empty(); records = layer.read(task_bytes)) {
    for (const gdal::Record& record : records) {
      if (count++ < head_records) continue;
      for (std::size_t i = 0; i < record.values.size(); ++i) {
        for (const std::string_view text : texts_in(record.values[i], members)) {
          are_numbers[i] = are_numbers[i] && (text.empty() || is_plainly_a_number(text));
          are_booleans[i] = are_booleans[i] && (text == "true" || text == "false");
        }
      }
    }
  }
  for (std::size_t i = 0; i < are_numbers.size(); ++i)
    are_numbers[i] = are_numbers[i] || are_booleans[i];
  return are_numbers;
}

void set_names(LayerFields& fields, std::vector<std::string> names) {
  if (fields.source_layer) names.emplace_back("source_layer");
  fields.names = distinct_names(std::move(names));
}

/// Tries the names of the fields, and then each record, as the header of the records below it.
void find_table(LayerFields& fields, gdal::LayerReader& layer, const ReadOptions& options) {
  std::vector<gdal::Record> head = layer.read(task_bytes);
  head.resize(std::min(head.size(), max_head_records));
  for (LayerFields trial = fields; trial.head_records <= head.size(); ++trial.head_records) {
    if (trial.head_records > 0) {
      std::vector<std::string> names(layer.field_names().size());
      std::ranges::transform(head[trial.head_records - 1].values, names.begin(),
                             &gdal::Value::text);
      set_names(trial, std::move(names));
    }
    std::vector<std::string> records;
    for (const gdal::Record& record : std::span(head).subspan(trial.head_records))
      records.push_back(trial.properties_of(record));
    trial.table = layout_of_records(records, options);
    if (!trial.table) continue;
    fields = std::move(trial);
    return;
  }
}

}  // namespace

std::string LayerFields::properties_of(const gdal::Record& record) const {
  std::string json = "{";
  const auto append_text = [&](std::string_view text) {
    if (!append_json_string(json, text))
      throw_invalid_input(fmt::format("'{}' is not UTF-8", spatial::excerpt(text)));
  };
  for (std::size_t i = 0; i < record.values.size(); ++i) {
    const auto& [kind, text] = record.values[i];
    const bool is_untyped = i < hold_json.size() && hold_json[i];
    if (kind == ValueKind::absent || (is_untyped && text.empty())) continue;
    append_json_key(json, names.at(i));
    if (is_untyped && (kind == ValueKind::text || text.find(R"("")") == std::string::npos)) {
      std::ranges::remove_copy(text, std::back_inserter(json), '"');
    } else if (kind == ValueKind::json && !spatial::find_json_fault(text)) {
      append_minified(json, text);
    } else {
      append_text(text);
    }
  }
  if (source_layer) {
    append_json_key(json, names.back());
    append_text(*source_layer);
  }
  return json += '}';
}

void survey_fields(LayerFields& fields, const gdal::LayerReader& layer,
                   const std::function<std::unique_ptr<gdal::LayerReader>()>& reopen,
                   const ReadOptions& options) {
  set_names(fields, layer.field_names());
  if (!layer.traits().has_geometries) find_table(fields, *reopen(), options);
  // A header among the records has made all their fields text.
  if (layer.traits().is_untyped || fields.head_records > 0)
    fields.hold_json = fields_of_json(*reopen(), fields.head_records);
}

}  // namespace varve::datasets
