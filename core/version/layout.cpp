#include "core/version/layout.h"

#include <algorithm>
#include <unordered_set>

namespace varve::core {
namespace {

std::unordered_set<const CheckedFile*> files_of(const std::vector<Tree>& trees) {
  std::unordered_set<const CheckedFile*> files;
  for (const Tree& tree : trees) {
    for (const Run& run : tree.shape.runs) {
      for (const auto& component : run.components) files.insert(&component->file());
    }
  }
  return files;
}

}  // namespace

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
  for (const CheckedFile* const file : files_of(trees)) file->release();
}

void Layout::forget_reads() const {
  for (const CheckedFile* const file : files_of(trees)) file->forget_reads();
}

}  // namespace varve::core
