#include <utility>

#include "datasets/output/text_formats.h"
#include "datasets/text/json_output.h"
#include "varve/datasets.h"

namespace varve::datasets::output {

void write_geojson(Selection& selection, OutputFile& file) {
  std::string start = R"({"type":"FeatureCollection",)";
  if (const std::string& layer = selection.options().layer; !layer.empty()) {
    append_json_string(start += R"("name":)", layer);
    start += ',';
  }
  if (const std::string& crs = selection.options().crs; !crs.empty()) {
    append_json_string(start += R"("crs":{"type":"name","properties":{"name":)", crs);
    start += "}},";
  }
  file.write(start + R"("features":[)");
  std::string_view separator = "\n";
  selection.write([&](const Feature& feature) {
    file.write(std::exchange(separator, ",\n"));
    file.write(to_geojson(feature));
  });
  file.write("\n]}\n");
}

void write_geojson_lines(Selection& selection, OutputFile& file) {
  selection.write([&](const Feature& feature) { file.write(to_geojson(feature) + '\n'); });
}

void write_geojson_records(Selection& selection, OutputFile& file) {
  selection.write([&](const Feature& feature) { file.write('\x1e' + to_geojson(feature) + '\n'); });
}

}  // namespace varve::datasets::output
