#include "core/version/layout.h"

#include <algorithm>
#include <unordered_set>

namespace varve::core {

std::vector<FileNumber> Layout::log_files() const {
  std::vector<FileNumber> files(logs.size());
  std::ranges::transform(logs, files.begin(), &LogExtent::number);
  return files;
}

std::vector<FileNumber> Layout::component_files() const {
  std::vector<FileNumber> files;
  for (const Tree& tree : trees) {
    for (const Run& run : tree.shape.runs) {
      for (const auto& component : run.components) files.push_back(component->record().file);
    }
  }
  std::ranges::sort(files);
  files.erase(std::ranges::unique(files).begin(), files.end());
  return files;
}

void Layout::release_pages() const {
  std::unordered_set<FileNumber> released;
  for (const Tree& tree : trees) {
    for (const Run& run : tree.shape.runs) {
      for (const auto& component : run.components) {
        if (released.insert(component->record().file).second) component->file().release();
      }
    }
  }
}

}  // namespace varve::core
