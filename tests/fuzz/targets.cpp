#include "tests/fuzz/targets.h"

#include <map>

#include "varve/error.h"

namespace varve::test {

bool fuzz(std::string_view target, std::string_view input) {
  static const std::map<std::string_view, void (*)(std::string_view)> targets = {
      {"log", fuzz_log},         {"manifest", fuzz_manifest}, {"component", fuzz_component},
      {"geojson", fuzz_geojson}, {"csv", fuzz_csv},           {"policy", fuzz_policy},
      {"wkt", fuzz_wkt},         {"filter", fuzz_filter},     {"upgraded", fuzz_upgraded},
      {"records", fuzz_records}, {"document", fuzz_document}};
  try {
    targets.at(target)(input);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace varve::test
