#include "tools/gdal_driver/fields.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "datasets/gdal/module/field_types.h"
#include "datasets/gdal/module/field_values.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_output.h"
#include "spatial/text/json_text.h"

namespace varve::gdal_driver {
namespace {

using datasets::JsonMember;
using datasets::throw_invalid_input;
using datasets::gdal::Record;
using datasets::gdal::Value;
using datasets::output::Column;
using datasets::output::Fit;
using datasets::output::Table;

constexpr std::string_view rest_field_name = "other_properties";

/// Precedes the number that makes a field name unique, as in `name__2`. Many real keys end in one
/// underscore and a number; a double underscore can safely be stripped when the feature is written
/// back.
constexpr std::string_view suffix_mark = "__";

std::string_view without_suffix(std::string_view name) {
  const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
  if (stem.size() == name.size() || !stem.ends_with(suffix_mark)) return name;
  return stem.substr(0, stem.size() - suffix_mark.size());
}

/// Returns a unique field name for `key`, and adds it to `taken` in lower case, since GDAL ignores
/// case.
std::string take_name(const std::string& key, std::set<std::string>& taken) {
  const auto take = [&](const std::string& name) {
    return taken.insert(CPLString(name).tolower()).second;
  };
  if (!key.empty() && without_suffix(key) == key && take(key)) return key;
  for (int number = 2;; ++number) {
    if (std::string name = fmt::format("{}{}{}", key, suffix_mark, number); take(name)) return name;
  }
}

Column::Type column_type_of(const OGRFieldDefn& field) {
  switch (field.GetType()) {
    case OFTInteger:
      return field.GetSubType() == OFSTBoolean ? Column::Type::boolean : Column::Type::integer;
    case OFTInteger64:
      return Column::Type::integer;
    case OFTReal:
      return Column::Type::real;
    default:
      return field.GetSubType() == OFSTJSON ? Column::Type::json : Column::Type::text;
  }
}

/// Sets a field to the closest value that it can hold.
Fit set_value(OGRFeature& row, int field, const Column& column, const JsonMember& member) {
  if (member.kind == JsonMember::Kind::null) {
    row.SetFieldNull(field);
    return Fit::exact;
  }
  const OGRFieldType type = row.GetFieldDefnRef(field)->GetType();
  const datasets::output::TypedValue value = datasets::output::typed(member, column);
  if (value.fit == Fit::none || (type == OFTInteger && !std::in_range<int>(value.integer)))
    return Fit::none;
  if (type == OFTInteger || type == OFTInteger64) {
    row.SetField(field, GIntBig{value.integer});
  } else if (type == OFTReal) {
    row.SetField(field, value.real);
  } else {
    row.SetField(field, std::string(member.text).c_str());
    // Date and list fields exist only if the caller created them. GDAL parses their values from
    // text.
    if (type != OFTString) return row.IsFieldSet(field) != 0 ? Fit::exact : Fit::none;
  }
  return value.fit;
}

void append_value(std::string& json, const Value& value, OGRFieldType type) {
  if (value.kind != Value::Kind::json || spatial::find_json_fault(value.text)) {
    datasets::append_json_string(json, value.text);
    return;
  }
  datasets::append_minified(json, value.text);
  // Without a decimal point, the field would be inferred as an integer when the store is next
  // opened.
  if (type == OFTReal && datasets::output::is_spelled_as_integer(value.text)) json += ".0";
}

bool is_null(const Value& value) { return value.kind == Value::Kind::json && value.text == "null"; }

}  // namespace

Fields::Fields(OGRFeatureDefn& definition, FieldRules rules)
    : definition_(definition), rules_(std::move(rules)) {
  find_roles();
}

void Fields::add(const OGRFieldDefn& field) {
  if (definition_.GetFieldIndexCaseSensitive(field.GetNameRef()) >= 0)
    throw_invalid_input(fmt::format("the layer has a field '{}' already", field.GetNameRef()));
  definition_.AddFieldDefn(&field);
  find_roles();
}

void Fields::add(const datasets::output::ColumnSurvey& survey, std::size_t most,
                 bool may_narrow_id) {
  const auto add_field = [&](const std::string& name, Column::Type column) {
    const auto [type, subtype] = datasets::gdal::field_type_of(column);
    OGRFieldDefn field(name.c_str(), type);
    field.SetSubType(subtype);
    definition_.AddFieldDefn(&field);
  };
  add_field(rules_.id_field, may_narrow_id ? survey.id_column().type : Column::Type::text);
  // OGR SQL reserves `fid` for the FID, and GeoPackage needs both `fid` and `geom` for itself.
  std::set<std::string> taken = {"fid", "geom", rules_.id_field, std::string(rest_field_name)};
  for (const Column& column : survey.property_columns(most)) {
    if (column.name.find('\0') == std::string::npos)
      add_field(take_name(column.name, taken), column.type);
  }
  add_field(std::string(rest_field_name), Column::Type::json);
  find_roles();
}

void Fields::find_roles() {
  const auto field_named = [&](const std::string& name) {
    const int field = name.empty() ? -1 : definition_.GetFieldIndexCaseSensitive(name.c_str());
    return field < 0 ? std::nullopt : std::optional(field);
  };
  id_field_ = field_named(rules_.id_field);
  rest_field_ = field_named(std::string(rest_field_name));
  std::vector<Column> columns;
  for (int field = 0; field < definition_.GetFieldCount(); ++field) {
    const OGRFieldDefn& definition = *definition_.GetFieldDefn(field);
    Column& column = columns.emplace_back();
    column.name = datasets::gdal::as_utf8(definition.GetNameRef());
    column.type = column_type_of(definition);
    // Strip suffixes only in a layer that came from a store, as its `other_properties` field shows.
    column.key = rest_field_ ? without_suffix(column.name) : column.name;
    if (field == id_field_ && column.name == FieldRules::usual_id_field)
      column.role = Column::Role::id;
    if (field == rest_field_) column.role = Column::Role::rest;
  }
  table_ = std::make_unique<Table>(std::move(columns), Table::Rest::inexact_too);
}

bool Fields::are_plain() const {
  for (int i = 0; i < definition_.GetFieldCount(); ++i) {
    const OGRFieldDefn& field = *definition_.GetFieldDefn(i);
    const std::pair own(field.GetType(), field.GetSubType());
    if (own != datasets::gdal::field_type_of(column_type_of(field)) || field.IsNullable() == 0 ||
        !field.GetDomainName().empty())
      return false;
  }
  return true;
}

std::optional<std::string> Fields::key_of(int field) const {
  const auto at = static_cast<std::size_t>(field);
  if (at >= columns().size() || table_->column_of(columns()[at].key) != at) return std::nullopt;
  return columns()[at].key;
}

void Fields::fill(OGRFeature& row, const Feature& feature) {
  const auto put = [&](std::size_t at, const JsonMember& member) {
    const auto field = static_cast<int>(at);
    const Fit fit = set_value(row, field, columns()[at], member);
    if (definition_.GetFieldDefn(field)->IsIgnored() != 0) row.UnsetField(field);
    return fit;
  };
  table_->spread(spatial::Properties(feature.properties()), put);
  if (id_field_ && rules_.id_field == FieldRules::usual_id_field) {
    const std::string id = feature.id().to_string();
    put(static_cast<std::size_t>(*id_field_), {{}, JsonMember::Kind::number, id});
  }
}

std::optional<Id> Fields::id_in(const Record& record) const {
  const Value value = id_field_ ? record.values[static_cast<std::size_t>(*id_field_)] : Value{};
  if (value.kind == Value::Kind::absent || is_null(value)) {
    if (!rules_.is_id_field_chosen) return std::nullopt;
    throw_invalid_input(fmt::format("a feature has no value for ID_FIELD={}", rules_.id_field));
  }
  // A store that is open for update has a text id field, so integer ids arrive as text.
  const bool is_number = value.kind == Value::Kind::json
                             ? spatial::is_json_number(value.text)
                             : rules_.is_surveyed && Id(value.text).as_integer();
  return is_number ? Id::from_json_number(value.text) : Id(value.text);
}

/// Removes `other_properties` from the record, and returns its members. A value that is not a JSON
/// object stays in the record, and becomes an ordinary property.
std::vector<JsonMember> Fields::take_rest(Record& record) {
  if (!rest_field_) return {};
  Value& value = record.values[static_cast<std::size_t>(*rest_field_)];
  const std::size_t start = value.text.find_first_not_of(" \t\r\n");
  if (start == std::string::npos || is_null(value)) {
    value = {};
    return {};
  }
  if (value.text[start] != '{' || spatial::find_json_fault(value.text)) return {};
  const std::span<const JsonMember> members = members_.of(std::exchange(value, {}).text);
  return {members.begin(), members.end()};
}

Fields::Contents Fields::contents_of(const OGRFeature& row, const Feature* edited) {
  if (row.GetFieldCount() != definition_.GetFieldCount())
    throw_invalid_input("a feature has other fields than the layer");
  Record record;
  datasets::gdal::read_values(row, record);
  Contents contents{id_in(record), "{", std::move(record.warnings)};
  std::optional<OGRFeature> before;
  if (edited != nullptr) fill(before.emplace(&definition_), *edited);
  std::vector<JsonMember> rest = take_rest(record);  // Valid until `members_` is used again.
  for (int field = 0; field < definition_.GetFieldCount(); ++field) {
    const Value& value = record.values[static_cast<std::size_t>(field)];
    const std::string& key = columns()[static_cast<std::size_t>(field)].key;
    // Most formats that a store's features pass through cannot tell null from absent. Absent is the
    // more common, so assume it for rows that came from a store.
    const bool null_is_absent = before ? before->IsFieldSet(field) == 0 : rest_field_.has_value();
    if (value.kind == Value::Kind::absent || (null_is_absent && is_null(value))) continue;
    if (field == id_field_ && rules_.id_field == FieldRules::usual_id_field) continue;
    if (const auto twin = std::ranges::find(rest, key, &JsonMember::key); twin != rest.end()) {
      // `other_properties` has the exact form of this field's value. Use that, unless the field was
      // edited.
      const JsonMember member = *twin;
      rest.erase(twin);
      if (member.text.substr(0, member.text.find('\0')) == value.text) {
        datasets::append_member(contents.properties, member);
        continue;
      }
    }
    datasets::append_json_key(contents.properties, key);
    append_value(contents.properties, value, definition_.GetFieldDefn(field)->GetType());
  }
  for (const JsonMember& member : rest) datasets::append_member(contents.properties, member);
  contents.properties += '}';
  return contents;
}

}  // namespace varve::gdal_driver
