#include "datasets/text/property_names.h"

#include <fmt/core.h>

#include <map>
#include <set>

namespace varve::datasets {

std::vector<std::string> distinct_names(std::vector<std::string> names) {
  std::set<std::string> taken(names.begin(), names.end());
  std::map<std::string, std::size_t> uses;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const bool is_empty = names[i].empty();
    const std::string stem = is_empty ? fmt::format("field_{}", i + 1) : names[i];
    if (is_empty ? taken.insert(stem).second : uses[stem] == 0) {
      names[i] = stem;
      uses[stem] = 1;
      continue;
    }
    for (bool is_free = false; !is_free; is_free = taken.insert(names[i]).second)
      names[i] = fmt::format("{}_{}", stem, ++uses[stem]);
  }
  return names;
}

}  // namespace varve::datasets
