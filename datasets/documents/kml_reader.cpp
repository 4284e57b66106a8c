#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "datasets/documents/kml_geometry.h"
#include "datasets/documents/property_list.h"
#include "datasets/text/trimming.h"

namespace varve::datasets {
namespace {

bool is_container(const XmlElement& element) {
  return element.name == "Document" || element.name == "Folder" || element.name == "kml";
}

/// Calls `visit` for each element below, in the order of the file.
template <class Visit>
void for_each_below(const XmlElement& element, const Visit& visit) {
  for (const XmlElement& child : element.children) {
    visit(child);
    for_each_below(child, visit);
  }
}

/// What KML itself says of a feature has the names that GDAL gives it.
void add_standard_properties(const XmlElement& placemark, PropertyList& properties) {
  const auto add = [&](std::string_view name, const XmlElement& element) {
    if (!trimmed(element.text).empty()) properties.add_text(name, trimmed(element.text));
  };
  add("Name", placemark["name"]);
  add("description", placemark["description"]);
  add("timestamp", placemark["TimeStamp"]["when"]);

  const XmlElement* begin = &placemark["TimeSpan"]["begin"];
  const XmlElement* end = &placemark["TimeSpan"]["end"];
  for (const XmlElement* const track : {&placemark["Track"], &placemark["MultiTrack"]}) {
    for_each_below(*track, [&](const XmlElement& element) {
      if (element.name != "when" || placemark["TimeSpan"].exists()) return;
      if (!begin->exists()) begin = &element;
      end = &element;
    });
  }
  add("begin", *begin);
  add("end", *end);

  for (const char* const name :
       {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder"}) {
    const XmlElement* setting = &placemark[name];
    for (const char* const geometry : {"Point", "LineString", "LinearRing", "Polygon", "Track"})
      setting = setting->exists() ? setting : &placemark[geometry][name];
    if (setting->exists()) properties.add_number(name, trimmed(setting->text));
  }
  add("icon", placemark["Icon"]["href"]);
  add("snippet", placemark["Snippet"].exists() ? placemark["Snippet"] : placemark["snippet"]);
  add("address", placemark["address"]);
  add("phoneNumber", placemark["phoneNumber"]);
}

class KmlReader final : public XmlTreeReader {
 public:
  KmlReader(InputFile file, const ReadOptions& options)
      : XmlTreeReader(std::move(file), options),
        stem_(std::filesystem::path(this->file().name()).stem()) {}

  std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = XmlTreeReader::warnings();
    if (links_ > 0)
      warnings.push_back(fmt::format("network links are not followed, and it has {}", links_));
    if (has_track_data_)
      warnings.emplace_back("the values that a track has for each of its points were left out");
    return warnings;
  }

  bool take(XmlElement& element, std::span<XmlElement> around) override {
    const auto holds_markup = [](const XmlElement& open) {
      return open.name == "description" || open.name == "value" || open.name == "SimpleData";
    };
    if (std::ranges::any_of(around, holds_markup)) {  // HTML that should have been escaped.
      around.back().text += element.text + ' ';
      return false;
    }
    const std::string& name = element.name;
    if (name == "Placemark" || name == "GroundOverlay" || name == "PhotoOverlay")
      take_placemark(element, around);
    if (name == "Schema") take_schema(element);
    if (name == "NetworkLink" && !is_in_same_archive(trimmed(element["Link"]["href"].text)))
      ++links_;
    if (name == "SimpleArrayData") has_track_data_ = true;
    return !around.empty() && (!is_container(around.back()) || name == "name");
  }

 private:
  /// Every KML file of an archive is read anyway.
  bool is_in_same_archive(std::string_view link) const {
    return file().is_from_archive() && link.ends_with(".kml") &&
           link.find(':') == std::string_view::npos && !link.starts_with("..");
  }

  void take_schema(const XmlElement& schema) {
    for (const XmlElement& field : schema.children) {
      for (const char* const key : {"id", "name"}) {
        field_types_[{std::string(schema.attribute(key)), std::string(field.attribute("name"))}] =
            field.attribute("type");
      }
    }
  }

  void take_placemark(const XmlElement& placemark, std::span<const XmlElement> around) {
    DocumentFeature& feature = add_feature(placemark, layer_of(around));
    PropertyList properties;
    add_standard_properties(placemark, properties);
    add_data(placemark["ExtendedData"], "", properties);
    if (const std::string_view id = placemark.attribute("id"); !id.empty())
      properties.add_text("id", id);
    feature.properties = properties.json();
    try {
      read_kml_geometry(placemark, feature);
    } catch (const Error& error) {
      feature.fault = error.what();
    }
  }

  /// The names of the folders within the outermost container, or else that container's own.
  std::string layer_of(std::span<const XmlElement> around) const {
    std::vector<std::string_view> names;
    for (const XmlElement& open : around) {
      if (open.name == "Folder" || open.name == "Document")
        names.push_back(trimmed(open["name"].text));
    }
    std::string path;
    for (std::size_t i = 1; i < names.size(); ++i) {
      if (!names[i].empty()) path.append(path.empty() ? "" : "/").append(names[i]);
    }
    if (!path.empty()) return path;
    return names.empty() || names[0].empty() ? stem_ : std::string(names[0]);
  }

  void add_data(const XmlElement& parent, std::string_view schema, PropertyList& properties) const {
    for (const XmlElement& data : parent.children) {
      if (data.name == "Data") {
        properties.add_text(data.attribute("name"), data["value"].text);
      } else if (data.name == "SimpleData") {
        add_typed(data, schema, properties);
      } else if (data.name == "SchemaData" || !data.children.empty()) {
        const std::string_view url = data.attribute("schemaUrl");
        add_data(data, url.substr(url.find('#') + 1), properties);
      } else {
        properties.add_text(data.name, data.text);
      }
    }
  }

  void add_typed(const XmlElement& data, std::string_view schema, PropertyList& properties) const {
    const std::string name(data.attribute("name"));
    const auto declared = field_types_.find({std::string(schema), name});
    std::string_view type = declared == field_types_.end() ? std::string_view() : declared->second;
    type.remove_prefix(type.find(':') + 1);
    const std::string_view text = trimmed(data.text);
    const bool is_number = type.ends_with("int") || type.ends_with("short") || type == "long" ||
                           type == "float" || type == "double";
    const bool is_true = text == "1" || text == "true";
    if (type.starts_with("bool") && (is_true || text == "0" || text == "false"))
      return properties.add_json(name, is_true ? "true" : "false");
    if (is_number && text.empty()) return properties.add_json(name, "null");
    is_number ? properties.add_number(name, text) : properties.add_text(name, data.text);
  }

  std::string stem_;
  std::map<std::pair<std::string, std::string>, std::string> field_types_;  // By schema and field.
  std::uint64_t links_ = 0;
  bool has_track_data_ = false;
};

std::unique_ptr<DocumentReader> open_kml(InputFile file, const ReadOptions& options) {
  return std::make_unique<KmlReader>(std::move(file), options);
}

}  // namespace

const DocumentFormat kml_format{open_kml, DocumentFormat::Layers::together};

}  // namespace varve::datasets
