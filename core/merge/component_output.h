#pragma once

#include <atomic>
#include <future>
#include <list>
#include <vector>

#include "core/manifest/version_set.h"
#include "core/merge/scheduler.h"
#include "core/tree/tree_kind.h"

namespace varve::core {

/// The files that one flush or merge writes for one tree. The destructor removes them unless
/// `release` has been called. For one thread at a time.
class ComponentOutput final : public ComponentSink {
 public:
  /// `turn` throttles the writes, and must live until the last file is sealed. Writes throw once
  /// `cancelled` is set. The other arguments must outlive this object.
  ComponentOutput(VersionSet& versions, const TreeKind& kind, Scheduler::Turn& turn,
                  const std::atomic<bool>& cancelled)
      : versions_(versions),
        format_(versions.format()),
        kind_(kind),
        turn_(turn),
        cancelled_(cancelled) {}
  ComponentOutput(const ComponentOutput&) = delete;
  ComponentOutput& operator=(const ComponentOutput&) = delete;
  ~ComponentOutput() override;

  std::uint32_t format_version() const override { return format_.version; }
  ByteSink& start() override;
  std::shared_ptr<const Component> seal(ByteSink& bytes, const Contents& contents) override;
  void add(std::shared_ptr<const Component> component) override {
    components_.push_back(std::move(component));
  }

  const Components& components() const { return components_; }

  /// Returns the components, and keeps their files from being removed. Call this before the commit,
  /// since even a commit that fails may reach the disk.
  Components release();

 private:
  class File final : public ByteSink {
   public:
    File(ComponentOutput& owner, FileNumber file, bool one_of_many)
        : number(file),
          writer(owner.versions_.folder(), file, owner.format_, one_of_many),
          owner_(owner) {}

    void append(std::string_view bytes) override;
    std::uint64_t size() const override { return writer.size(); }

    FileNumber number;
    CheckedFileWriter writer;

    /// Syncs the whole file, which must be finished.
    void sync();

   private:
    void start_sync();

    ComponentOutput& owner_;
    std::uint64_t synced_ = 0;
    std::future<void> syncing_;
  };

  void report();

  /// A transaction's files are not synced as they are written: most are merged away before it ends,
  /// and its commit syncs the rest.
  bool syncs() const { return !versions_.is_in_transaction(); }

  VersionSet& versions_;
  StoreFormat format_;
  const TreeKind& kind_;
  Scheduler::Turn& turn_;
  const std::atomic<bool>& cancelled_;
  std::uint64_t unreported_ = 0;
  std::list<File> open_;
  std::vector<FileNumber> files_;
  Components components_;
};

}  // namespace varve::core
