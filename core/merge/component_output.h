#pragma once

#include <atomic>
#include <future>
#include <list>
#include <vector>

#include "core/manifest/version_set.h"
#include "core/merge/scheduler.h"
#include "core/tree/tree_kind.h"

namespace varve::core {

/// The files that one flush or merge writes for one tree. Unless they are released, they are
/// removed with this object. For one thread at a time.
class ComponentOutput final : public ComponentSink {
 public:
  /// Writing goes at the pace of the turn, which must last until the last file is sealed, and
  /// throws once `cancelled` is set. The others must outlive the output.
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

  ByteSink& start() override;
  std::shared_ptr<const Component> seal(ByteSink& bytes, const Contents& contents) override;
  void add(std::shared_ptr<const Component> component) override {
    components_.push_back(std::move(component));
  }

  const Components& components() const { return components_; }

  /// Call it before the commit, which may reach the disk even if it fails.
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

    /// Of the whole file, which must be finished.
    void sync();

   private:
    void start_sync();

    ComponentOutput& owner_;
    std::uint64_t synced_ = 0;
    std::future<void> syncing_;
  };

  void report();

  /// Most files of a transaction are merged away before its end. Its commit syncs the others.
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
