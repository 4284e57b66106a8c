#include "datasets/gdal/module/field_values.h"

#include <cpl_json.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <concepts>
#include <set>

namespace varve::datasets::gdal {
namespace {

using Kind = Value::Kind;

/// Reads the fields of one feature.
class FieldReader {
 public:
  FieldReader(const OGRFeature& feature, const TextDecoder& decoder)
      : feature_(feature), decoder_(decoder) {}

  Value value(int field) {
    if (feature_.IsFieldSet(field) == 0) return {};
    if (feature_.IsFieldNull(field)) return {Kind::json, "null"};
    const OGRFieldDefn& definition = *feature_.GetFieldDefnRef(field);
    const OGRField& raw = *feature_.GetRawFieldRef(field);
    subtype_ = definition.GetSubType();
    width_ = static_cast<std::size_t>(definition.GetWidth());
    switch (definition.GetType()) {
      case OFTInteger:
        return {Kind::json, json(raw.Integer)};
      case OFTInteger64:
        return {Kind::json, json(raw.Integer64)};
      case OFTReal:
        if (width_ > 0 && definition.GetPrecision() == 0 && std::abs(raw.Real) >= 0x1p53)
          warnings_.emplace("an integer of more than 64 bits was rounded to a real number");
        return {Kind::json, json(raw.Real)};
      case OFTIntegerList:
        return list(raw.IntegerList);
      case OFTInteger64List:
        return list(raw.Integer64List);
      case OFTRealList:
        return list(raw.RealList);
      case OFTStringList:
        return list(raw.StringList);
      case OFTDate:
        return {Kind::text, date(raw)};
      case OFTTime:
        return {Kind::text, time(raw)};
      case OFTDateTime:
        return {Kind::text, date(raw) + "T" + time(raw) + zone(raw)};
      case OFTBinary:
        return {Kind::text,
                fmt::format("{:02X}", fmt::join(raw.Binary.paData,
                                                raw.Binary.paData + raw.Binary.nCount, ""))};
      default:
        return {subtype_ == OFSTJSON ? Kind::json : Kind::text,
                text(feature_.GetFieldAsString(field))};
    }
  }

  std::vector<std::string> warnings() const { return {warnings_.begin(), warnings_.end()}; }

 private:
  std::string text(const char* bytes) { return decoder_.decode(bytes, width_, warnings_); }

  template <std::integral Integer>
  std::string json(Integer number) {
    return subtype_ == OFSTBoolean ? fmt::to_string(number != 0) : fmt::to_string(number);
  }

  std::string json(double number) {
    if (!std::isfinite(number)) {
      warnings_.emplace("NaN or infinity, which JSON lacks, became null");
      return "null";
    }
    return subtype_ == OFSTFloat32 ? fmt::to_string(static_cast<float>(number))
                                   : fmt::to_string(number);
  }

  std::string json(const char* bytes) {
    CPLJSONArray array;
    array.Add(text(bytes));
    const std::string list = array.Format(CPLJSONObject::PrettyFormat::Plain);
    return list.substr(1, list.size() - 2);
  }

  template <class List>
  Value list(const List& raw) {
    std::vector<std::string> elements;
    elements.reserve(static_cast<std::size_t>(raw.nCount));
    for (int i = 0; i < raw.nCount; ++i) elements.push_back(json(raw.paList[i]));
    return {Kind::json, fmt::format("[{}]", fmt::join(elements, ","))};
  }

  static std::string date(const OGRField& raw) {
    return fmt::format("{:04}-{:02}-{:02}", raw.Date.Year, raw.Date.Month, raw.Date.Day);
  }

  static std::string time(const OGRField& raw) {
    const double second = raw.Date.Second;
    const bool is_whole = second == std::floor(second);
    return fmt::format("{:02}:{:02}:{:0{}.{}f}", raw.Date.Hour, raw.Date.Minute, second,
                       is_whole ? 2 : 6, is_whole ? 0 : 3);
  }

  /// GDAL's TZFlag is 100 for UTC, plus or minus one for each quarter hour; 0 is unknown and 1
  /// local.
  static std::string zone(const OGRField& raw) {
    if (raw.Date.TZFlag <= 1) return {};
    const int minutes = (raw.Date.TZFlag - 100) * 15;
    if (minutes == 0) return "Z";
    return fmt::format("{}{:02}:{:02}", minutes < 0 ? '-' : '+', std::abs(minutes) / 60,
                       std::abs(minutes) % 60);
  }

  const OGRFeature& feature_;
  const TextDecoder& decoder_;
  std::set<std::string> warnings_;

  // Of the field being read.
  OGRFieldSubType subtype_ = OFSTNone;
  std::size_t width_ = 0;
};

}  // namespace

void read_values(const OGRFeature& feature, Record& record, const TextDecoder& decoder) {
  FieldReader reader(feature, decoder);
  for (int field = 0; field < feature.GetFieldCount(); ++field)
    record.values.push_back(reader.value(field));
  record.warnings = reader.warnings();
}

}  // namespace varve::datasets::gdal
