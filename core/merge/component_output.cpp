#include "core/merge/component_output.h"

#include <cassert>
#include <utility>

#include "core/base/process.h"
#include "varve/error.h"

namespace varve::core {
namespace {

/// A file is synced after this many bytes. A large backlog of dirty pages would delay the log's
/// syncs when it was finally written.
constexpr std::uint64_t max_unsynced = std::uint64_t{16} << 20;

}  // namespace

ComponentOutput::~ComponentOutput() {
  const Folder& folder = versions_.folder();
  for (const FileNumber file : files_) folder.discard(folder.component(file));
}

ByteSink& ComponentOutput::start() {
  files_.push_back(versions_.new_file_number());
  return open_.emplace_back(*this, files_.back(), !open_.empty());
}

void ComponentOutput::File::append(std::string_view bytes) {
  if (owner_.cancelled_) throw Error(ErrorCode::cancelled, "the flush or merge was cancelled");
  writer.append(bytes);
  owner_.unreported_ += bytes.size();
  if (owner_.unreported_ >= Scheduler::quantum) owner_.report();
  if (size() - synced_ < max_unsynced) return;
  if (owner_.syncs()) start_sync();
  synced_ = size();
}

/// Syncs on another thread, so that the disk writes these bytes while the next are produced.
void ComponentOutput::File::start_sync() {
  if (syncing_.valid()) syncing_.get();
  const Folder& folder = owner_.versions_.folder();
  syncing_ = start_thread(
      [file = folder.files().open_for_append(folder.component(number))] { file->sync(); });
}

void ComponentOutput::File::sync() {
  if (syncing_.valid()) syncing_.get();
  writer.sync();
}

void ComponentOutput::report() { turn_.wrote(std::exchange(unreported_, 0)); }

std::shared_ptr<const Component> ComponentOutput::seal(ByteSink& bytes, const Contents& contents) {
  report();
  auto& file = static_cast<File&>(bytes);
  const ComponentRecord record{file.number, file.writer.finish(), contents};
  if (syncs()) file.sync();
  open_.remove_if([&](const File& open) { return &open == &file; });
  return kind_.open(record, std::make_shared<CheckedFile>(versions_.folder(), record.file,
                                                          record.file_size, format_));
}

Components ComponentOutput::release() {
  assert(open_.empty());
  files_.clear();
  return std::move(components_);
}

}  // namespace varve::core
