#include "core/engine.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/merge/space_bounds.h"
#include "core/transaction.h"
#include "varve/error.h"

namespace varve::core {
namespace {

/// Closing flushes the buffer if the log is longer than this, so that opening takes milliseconds. A
/// shorter log is left to be replayed: a store that is opened for each put must not get a run for
/// each put.
constexpr std::uint64_t max_log_left_at_close = std::uint64_t{1} << 20;

/// The scratch space of a batch larger than this is given back.
constexpr std::size_t max_kept_payload = std::size_t{16} << 20;

[[noreturn]] void throw_closed(const Folder& folder) {
  throw Error(ErrorCode::closed, fmt::format("{} has been closed", folder.path()));
}

/// Recovers a store whose lock is held, and removes the files that its manifest does not name.
Recovered recover_for_writing(const Folder& folder, const KindFactory& kinds) {
  Recovered recovered = recover(folder, kinds);
  // The last writer may have died between renaming this manifest and syncing the folder. Until the
  // folder is synced, a power cut could bring back the previous manifest, which needs the files
  // that are about to be removed.
  folder.files().sync_folder(folder.path());
  const Layout& layout = recovered.manifest.layout;
  std::set<std::string> named;
  for (const FileNumber file : layout.log_files()) named.insert(folder.log(file));
  for (const FileNumber file : layout.component_files()) named.insert(folder.component(file));
  folder.remove_leftovers(named);
  return recovered;
}

}  // namespace

std::unique_ptr<Engine> Engine::create(const Folder& folder, Layout layout,
                                       const KindFactory& kinds, Publish publish) {
  std::unique_ptr<FileLock> lock = folder.claim();
  if (publish != Publish::at_once) folder.disown();
  layout.format = StoreFormat::for_new_store();
  layout.logs = {LogWriter::create(folder, 1, layout.format)->sync()};
  const FileNumber next_file = 2;
  if (publish == Publish::at_once) write_manifest(folder, layout, next_file);
  Buffer buffer(layout, layout.state);
  Recovered fresh{{std::move(layout), next_file}, std::move(buffer), true};
  auto engine = std::make_unique<Engine>(folder, kinds, std::move(fresh), std::move(lock));
  engine->start_writing(true, publish);
  return engine;
}

std::unique_ptr<Engine> Engine::open(const Folder& folder, const KindFactory& kinds) {
  folder.require_store();
  std::unique_ptr<FileLock> lock = folder.lock();
  Recovered recovered = recover_for_writing(folder, kinds);
  const bool is_clean = recovered.is_clean;
  auto engine = std::make_unique<Engine>(folder, kinds, std::move(recovered), std::move(lock));
  engine->start_writing(is_clean, Publish::at_once);
  return engine;
}

std::unique_ptr<Engine> Engine::open_read_only(const Folder& folder, const KindFactory& kinds) {
  folder.require_store();
  return std::make_unique<Engine>(folder, kinds, recover(folder, kinds), nullptr);
}

Engine::Engine(const Folder& folder, KindFactory kinds, Recovered recovered,
               std::unique_ptr<FileLock> lock)
    : is_writer_(lock != nullptr),
      kinds_(std::move(kinds)),
      followed_(is_writer_ ? std::nullopt : std::optional(recovered)),
      versions_(folder, std::move(recovered.manifest), recovered.buffer.view()),
      lock_(std::move(lock)),
      buffer_(is_writer_ ? std::move(recovered.buffer) : Buffer({}, {})),
      executor_(versions_) {}

Engine::~Engine() {
  assert(!is_inherited());
  try {
    close();
  } catch (...) {  // NOLINT(bugprone-empty-catch): call `close` to have failures reported.
  }
}

void Engine::resume_log(bool is_clean) {
  or_stop_writing([&] {
    write_mutex_.assume_held();
    if (is_clean) {
      log_ = std::make_shared<LogWriter>(folder(), version()->layout().logs.back());
      executor_.start_merges();
      return;
    }
    // The old log may end in a torn record, or in pages that a failed sync left only in the cache.
    // Appending to such a log is unsafe, so its batches are flushed before any new write.
    start_new_log();
    freeze_buffer();
    executor_.start_flush(log_->sync());
    executor_.wait_for_flush();
  });
}

void Engine::start_new_log() {
  log_ = LogWriter::create(folder(), versions_.new_file_number(), versions_.format());
}

void Engine::resume() {
  executor_.cancel();
  bool is_clean = false;
  or_stop_writing([&] {
    write_mutex_.assume_held();
    log_->sync();  // `close` can no longer reach this log once another has been started.
    Recovered recovered = recover_for_writing(folder(), kinds_);
    is_clean = recovered.is_clean;
    versions_.reset(std::move(recovered.manifest), recovered.buffer.view());
    buffer_ = std::move(recovered.buffer);
  });
  executor_.forget_failure();
  resume_log(is_clean);
  // Wait for the merges too: while they keep failing, each write let through would add a run.
  executor_.wait_until_idle();
}

void Engine::require_own_process() const {
  if (!is_inherited()) return;
  throw Error(ErrorCode::closed,
              fmt::format("{} was opened for writing before this process was forked; open the "
                          "store again in this process",
                          folder().path()));
}

Mutex& Engine::writers_mutex() {
  require_own_process();
  if (composing_thread_ == std::this_thread::get_id()) {
    throw Error(
        ErrorCode::invalid_argument,
        fmt::format("the function of an update cannot change or close {}, since that update "
                    "holds the writers' turn",
                    folder().path()));
  }
  return write_mutex_;
}

void Engine::start_writing(bool is_clean, Publish publish) {
  const MutexLock turn(write_mutex_);
  is_published_ = publish == Publish::at_once;
  resume_log(is_clean);
}

std::shared_ptr<const Version> Engine::version() const {
  require_own_process();
  std::shared_ptr<const Version> current = versions_.published();
  if (!current) throw_closed(folder());
  return current;
}

void Engine::write(const Compose& compose, bool sync) {
  MutexLock turn(writers_mutex());
  require_writable();
  assert(is_published_);
  {
    composing_thread_ = std::this_thread::get_id();
    const auto forget = [](std::atomic<std::thread::id>* thread) { *thread = std::thread::id(); };
    const std::unique_ptr<std::atomic<std::thread::id>, decltype(forget)> mark(&composing_thread_);
    apply(compose, true);
  }
  if (!sync) return;
  const std::shared_ptr<LogWriter> log = log_;
  const std::uint64_t length = log->length();
  turn.unlock();  // Other writers append meanwhile, and share the next sync.
  or_stop_writing([&] { log->sync_through(length); });
}

void Engine::apply(const Compose& compose, bool logged) {
  assert(logged != versions_.is_in_transaction());
  // Half of the budget takes writes while the other half is flushed.
  std::shared_ptr<const Layout> layout = versions_.working()->shared_layout();
  const double fullness =
      2 * static_cast<double>(buffer_.bytes()) / static_cast<double>(layout->memory);
  const bool is_geared = layout->pacing.rule == Pacing::Rule::gear;
  layout.reset();  // Holding the layout during a stall would keep obsolete files mapped.
  if (is_geared) executor_.pace_writer(std::min(fullness, 1.0));
  if (fullness >= 1) start_flush(logged);

  const std::shared_ptr<const Version> version = versions_.working();
  batch_.sections.resize(version->layout().trees.size());
  for (std::string& section : batch_.sections) section.clear();
  batch_.state = version->state();
  compose(*version, batch_);
  assert(batch_.sections.size() == version->layout().trees.size());
  if (std::ranges::all_of(batch_.sections, &std::string::empty) &&
      batch_.state == version->state()) {
    return;
  }

  payload_.clear();
  batch_.append_to(payload_);
  or_stop_writing([&] {
    write_mutex_.assume_held();
    if (logged) log_->append(payload_);
    buffer_.apply(payload_, "a batch");
    versions_.advance(buffer_.view());
    if (logged) buffer_.prepare_for_readers();
  });
  if (payload_.size() > max_kept_payload) {
    batch_.sections.clear();
    std::string().swap(payload_);
  }
}

void Engine::start_flush(bool logged) {
  executor_.wait_for_room();
  or_stop_writing([&] {
    write_mutex_.assume_held();
    if (logged) {
      // The manifest names every log that holds a batch, so that a lost one is noticed.
      const LogExtent full = log_->sync();
      start_new_log();
      const LogExtent empty = log_->sync();
      versions_.commit([&](Layout& layout) { layout.logs = {full, empty}; });
    }
    freeze_buffer();
    executor_.start_flush(log_->sync());
  });
}

void Engine::freeze_buffer() {
  assert(is_writer_);
  const std::shared_ptr<const Version> version = versions_.working();
  buffer_ = Buffer(version->layout(), version->state());
  versions_.freeze(buffer_.view());
}

bool Engine::refresh() {
  version();  // Throws if the engine is closed, or inherited through a fork.
  if (is_writer_) return false;
  const MutexLock turn(write_mutex_);
  if (!versions_.published()) throw_closed(folder());
  // A failure may leave batches in the buffer that the offset does not account for.
  std::optional<Recovered> earlier = std::exchange(followed_, std::nullopt);
  const std::string old_manifest = earlier ? earlier->manifest_bytes : "";
  const std::uint64_t old_offset = earlier ? earlier->log_offset : 0;
  folder().require_store();
  Recovered now =
      earlier ? recover_since(std::move(*earlier), folder(), kinds_) : recover(folder(), kinds_);
  const bool has_new_manifest = now.manifest_bytes != old_manifest;
  const bool has_changed = has_new_manifest || now.log_offset != old_offset;
  if (has_new_manifest) {
    versions_.reset(now.manifest, now.buffer.view());
  } else if (has_changed) {
    versions_.advance(now.buffer.view());
  }
  followed_ = std::move(now);
  return has_changed;
}

void Engine::flush() {
  const MutexLock turn(writers_mutex());
  require_writable();
  if (!buffer_.empty()) start_flush(true);
  executor_.wait_for_flush();
}

void Engine::drain(bool logged) {
  if (!buffer_.empty()) start_flush(logged);
  executor_.wait_until_idle();
}

void Engine::compact() {
  const MutexLock turn(writers_mutex());
  require_writable();
  drain(true);
  compact_trees();
}

void Engine::compact_trees() {
  // One tree at a time needs the least free disk.
  for (std::size_t tree = 0; tree < versions_.working()->layout().trees.size(); ++tree) {
    if (!join_small_files(tree)) executor_.start_compaction(tree);
    executor_.wait_until_idle();
  }
}

bool Engine::join_small_files(std::size_t tree) {
  if (const auto version = versions_.working();
      !has_too_many_files(version->layout().trees[tree], version->layout()))
    return false;
  or_stop_writing([&] {
    versions_.commit([&](Layout& layout) {
      layout.trees[tree].shape.least_flush_size = least_useful_part(layout);
    });
  });
  executor_.start_compaction(tree);
  executor_.wait_until_idle();
  return true;
}

bool Engine::upgrade(const std::function<void(Transaction&)>& convert) {
  Transaction transaction(*this);
  if (versions_.format().version == newest_format_version) return false;
  transaction.alter([](Layout& layout) { layout.format = StoreFormat::for_new_store(); });
  convert(transaction);
  transaction.settle();
  write_mutex_.assume_held();  // By the transaction.
  compact_trees();
  transaction.commit();
  return true;
}

void Engine::wait_for_merges() {
  version();  // Throws if the engine is closed, or inherited through a fork.
  if (executor_.may_resume()) {
    const MutexLock turn(writers_mutex());
    require_writable();
  }
  executor_.wait_until_idle();
}

void Engine::close() {
  if (is_inherited()) return;
  const MutexLock turn(writers_mutex());
  if (!versions_.published()) return;
  std::exception_ptr failure;
  try {
    if (is_writer_ && is_published_) finish_writing();
  } catch (...) {
    failure = std::current_exception();
  }
  executor_.cancel();
  if (!is_published_) {
    folder().discard(folder().manifest());  // A commit that failed may have put one there.
    folder().discard_all();
  }
  versions_.close();
  buffer_ = Buffer({}, {});
  followed_.reset();
  log_.reset();
  lock_.reset();
  folder().files().close();
  if (failure) std::rethrow_exception(failure);
}

void Engine::finish_writing() {
  if (!log_) return;  // The opening has failed.
  log_->sync();       // Whatever else has failed, the writes that have returned are kept.
  require_writable();
  if (log_->length() > max_log_left_at_close || buffer_hides_many_dead(*versions_.working()))
    start_flush(true);
  const LogExtent log = log_->sync();
  executor_.wait_until_idle();
  if (versions_.working()->layout().logs.back().synced_length == log.synced_length) return;
  versions_.commit([&](Layout& layout) { layout.logs = {log}; });
}

void Engine::require_writable() {
  if (!versions_.published()) throw_closed(folder());
  if (!is_writer_)
    throw Error(ErrorCode::read_only, fmt::format("{} is open read-only", folder().path()));
  if (executor_.may_resume()) resume();
  executor_.throw_if_failed();
}

void Engine::or_stop_writing(const std::function<void()>& step) {
  try {
    step();
  } catch (...) {
    executor_.fail(std::current_exception());
    throw;
  }
}

}  // namespace varve::core
