#include "core/layout.h"

namespace varve::core {

std::set<std::string> Layout::paths(const Folder& folder) const {
  std::set<std::string> result;
  for (const LogExtent& log : logs) result.insert(folder.log(log.number));
  for (const Tree& tree : trees) {
    for (const Run& run : tree.shape.runs) {
      for (const auto& component : run.components) {
        result.insert(folder.component(component->record().file));
      }
    }
  }
  return result;
}

}  // namespace varve::core
