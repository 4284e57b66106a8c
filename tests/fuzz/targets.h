#pragma once

#include <string_view>

namespace varve::test {

/// Gives an input to the target of this name. Returns false if that refuses it with an `Error`. Any
/// other exception is a finding, as is a crash or a hang.
bool fuzz(std::string_view target, std::string_view input);

// The input of these is a list of edits to one file of the store in tests/compat/. Its checksums
// are then made right again, so that the edits reach the code behind them.
void fuzz_log(std::string_view edits);
void fuzz_manifest(std::string_view edits);
void fuzz_component(std::string_view edits);
void fuzz_upgraded(std::string_view edits);  ///< A component, after an upgrade of that store.

// The input of these is a file, which is read with and without skipping invalid features.
void fuzz_geojson(std::string_view text);
void fuzz_csv(std::string_view text);
void fuzz_records(std::string_view text);
void fuzz_document(std::string_view text);  ///< KML, GPX, TopoJSON or Esri JSON.

void fuzz_policy(std::string_view text);  ///< It must survive being saved, and is then simulated.
void fuzz_filter(std::string_view text);  ///< The tag index must not change its answer.
void fuzz_wkt(std::string_view text);     ///< It must survive being written and read.

}  // namespace varve::test
