#include "core/tree/tree_kind.h"

#include <map>

namespace varve::core {

std::vector<Components> TreeKind::with_pages_unchecked(std::vector<Components> runs) const {
  std::map<FileNumber, std::shared_ptr<const CheckedFile>> files;
  for (Components& run : runs) {
    for (std::shared_ptr<const Component>& component : run) {
      std::shared_ptr<const CheckedFile>& file = files[component->record().file];
      if (!file) file = std::make_shared<CheckedFile>(component->file(), CheckedFile::Unchecked());
      component = open(component->record(), file);
    }
  }
  return runs;
}

}  // namespace varve::core
