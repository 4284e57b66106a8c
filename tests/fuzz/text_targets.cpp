#include <map>
#include <stdexcept>
#include <string>

#include "core/policies/registry.h"
#include "core/simulator/simulator.h"
#include "datasets/csv/csv_source.h"
#include "datasets/documents/document_source.h"
#include "datasets/geojson/geojson_source.h"
#include "datasets/geometry/antimeridian.h"
#include "datasets/geometry/rings.h"
#include "datasets/input/format_detection.h"
#include "datasets/input/server_replies.h"
#include "datasets/pipeline/reprojector.h"
#include "datasets/table/json_records.h"
#include "spatial/geometry/degrees.h"
#include "tests/fuzz/targets.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

void insist(bool holds, const char* otherwise) {
  if (!holds) throw std::logic_error(otherwise);
}

/// First past its invalid features, which reaches further, and then as usual.
template <class Open>
void read_features(std::string_view text, const Open& open) {
  static const Scratch scratch;
  static datasets::Reprojector reprojector;
  const std::string path = scratch.write("input", text);
  datasets::ReadOptions options;
  options.reprojector = &reprojector;
  for (const bool skip_invalid : {true, false}) {
    options.skip_invalid = skip_invalid;
    const auto source = open(datasets::InputFile(path), options);
    if (!source) throw Error(ErrorCode::invalid_input, "it is in another format");
    while (const datasets::FeatureSource::Task task = source->next()) task();
    source->warnings();
  }
}

}  // namespace

void fuzz_geojson(std::string_view text) { read_features(text, datasets::open_geojson); }

void fuzz_csv(std::string_view text) { read_features(text, datasets::open_csv); }

void fuzz_records(std::string_view text) {
  read_features(text, [](datasets::InputFile file, const datasets::ReadOptions& options) {
    datasets::refuse_server_error(file, "");
    return datasets::open_json_records(file, options);
  });
}

void fuzz_document(std::string_view text) {
  read_features(text, [](datasets::InputFile file, const datasets::ReadOptions& options) {
    using namespace datasets;
    const std::map<Content, const DocumentFormat*> formats = {
        {Content::gpx, &gpx_format},
        {Content::topojson, &topojson_format},
        {Content::esri_json, &esri_json_format}};
    const auto found = formats.find(content_of(file, ""));
    const Document document{found == formats.end() ? &kml_format : found->second,
                            &InputFile::again};
    return open_documents(std::move(file), {document}, options);
  });
}

void fuzz_policy(std::string_view text) {
  const auto policy = core::make_policy(text, Options::min_memory);
  try {
    insist(core::make_policy(policy->spec(), Options::min_memory)->spec() == policy->spec(),
           "a spec changes when it is saved and read");
  } catch (const Error& error) {
    insist(false, error.what());
  }
  try {
    core::simulate(*policy, 20);
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): some policies need real keys.
  }
}

void fuzz_filter(std::string_view text) {
  const auto store_with = [](bool tag_index) {
    Database store = create_in(std::make_shared<MemoryFileSystem>(), {.tag_index = tag_index});
    for (int id = 0; id < 4; ++id)
      store.put(id, Point{1, 1}, R"({"a":1,"b":"2","n:x":"Café","d":"2024-01-01","l":[1,["a"]]})");
    store.put(4, Geometry::from_wkt("LINESTRING (170 0, 190 2)"), R"({"a":true,"b":2.0,"k":-3})");
    store.put(5, Geometry(), "null");
    return store;
  };
  static const Database indexed = store_with(true);
  static const Database scanned = store_with(false);
  const Query query{.filter = std::string(text)};
  insist(indexed.count(query) == scanned.count(query), "the tag index changes an answer");
}

void fuzz_wkt(std::string_view text) {
  const Geometry geometry = Geometry::from_wkt(text);
  try {
    insist(geometry == Geometry() || Geometry::from_wkt(geometry.to_wkt()) == geometry,
           "a geometry changes when it is written and read");
    insist(Geometry::from_wkb(geometry.to_wkb()) == geometry, "WKB changes a geometry");
    const Box bounds = geometry.bounds().value_or(Box());
    if (spatial::why_not_degrees(bounds)) return;
    Outline outline = geometry.outline();
    datasets::cut_at_antimeridian(outline);
    datasets::cut_wrapped_edges(outline, {[](std::size_t first) { return first % 3 != 0; }, true});
    datasets::nest_rings(outline);
    insist(!spatial::why_not_degrees(Geometry(outline).bounds().value_or(Box())),
           "a cut moves a geometry off the globe");
  } catch (const Error& error) {
    insist(false, error.what());
  }
}

}  // namespace varve::test
