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
  writer_ = std::make_unique<CheckedFileWriter>(catalog_.folder(), files_.back());
  return *this;
}

void ComponentOutput::append(std::string_view bytes) {
  if (cancelled_) throw Error(ErrorCode::cancelled, "the flush or merge was cancelled");
  writer_->append(bytes);
}

void ComponentOutput::finish(const Contents& contents) {
  const ComponentRecord record{files_.back(), writer_->finish(), contents};
  writer_.reset();
  components_.push_back(kind_.open(
      record, std::make_shared<CheckedFile>(catalog_.folder(), record.file, record.file_size)));
}

Components ComponentOutput::release() {
  files_.clear();
  return std::move(components_);
}

}  // namespace varve::core
