#include "core/merge/component_output.h"

#include <utility>

#include "varve/error.h"

namespace varve::core {

ComponentOutput::~ComponentOutput() {
  const Folder& folder = catalog_.folder();
  for (const FileNumber file : files_) folder.discard(folder.component(file));
}

ByteSink& ComponentOutput::start() {
  files_.push_back(catalog_.new_file_number());
  return open_.emplace_back(catalog_.folder(), files_.back(), !open_.empty(), cancelled_);
}

void ComponentOutput::File::append(std::string_view bytes) {
  if (cancelled) throw Error(ErrorCode::cancelled, "the flush or merge was cancelled");
  writer.append(bytes);
}

void ComponentOutput::finish(ByteSink& bytes, const Contents& contents) {
  auto& file = static_cast<File&>(bytes);
  const ComponentRecord record{file.number, file.writer.finish(), contents};
  // Most files of a transaction are merged away before its end. Its commit syncs the others.
  if (!catalog_.is_in_transaction()) file.writer.sync();
  open_.remove_if([&](const File& open) { return &open == &file; });
  components_.push_back(kind_.open(
      record, std::make_shared<CheckedFile>(catalog_.folder(), record.file, record.file_size)));
}

Components ComponentOutput::release() {
  files_.clear();
  return std::move(components_);
}

}  // namespace varve::core
