#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/btree/btree_memory.h"
#include "core/btree/damaged_component.h"
#include "core/btree/key_range.h"
#include "spatial/repair/integrity_check.h"

namespace varve::spatial {

/// Collects the readable entries of a damaged store's primary tree, from its logs and component
/// files, and describes what could not be read.
class SalvageReader {
 public:
  /// Iterates in key order over the leaves of one component, or over the entries replayed from
  /// logs.
  class Cursor {
   public:
    using Filter = std::function<bool(const core::Entry&)>;

    /// Skips the entries that `filter` rejects, if there is a filter.
    explicit Cursor(std::vector<core::Leaf> leaves, Filter filter = nullptr)
        : leaves_(std::move(leaves)), filter_(std::move(filter)) {}
    explicit Cursor(const core::BTreeMemory& memory)
        : memory_(&memory), order_(memory.sorted(0, memory.entries())) {}

    bool advance();
    const core::Entry& entry() const { return entry_; }

   private:
    bool step();

    std::vector<core::Leaf> leaves_;
    Filter filter_;
    std::size_t leaf_ = 0;
    const core::BTreeMemory* memory_ = nullptr;
    core::BTreeMemory::Order order_;
    std::size_t next_ = 0;
    core::Entry entry_;
  };

  /// The integrity check must outlive this object.
  SalvageReader(const core::Folder& folder, const IntegrityCheck& integrity);

  /// The cursors, newest data first as far as the order is known. Valid while this object lives.
  const std::vector<Cursor>& cursors() const { return cursors_; }

  const std::vector<std::string>& losses() const { return losses_; }

 private:
  void read_named(const core::Layout& layout, const IntegrityCheck& integrity);
  void read_newer_than(const core::Recovered& store, const IntegrityCheck& integrity);
  void read_without_manifest();
  void read_logs(const std::vector<core::LogExtent>& logs);
  void read_component(const std::shared_ptr<const core::Component>& component);
  void read_damaged(const core::ComponentRecord& record,
                    const std::optional<core::KeyRange>& bounds);
  std::vector<core::Leaf> read_orphan(core::FileNumber number);
  void read_orphan_logs(core::FileNumber after);
  bool is_there(const std::string& path) const;
  bool is_foreign(const std::string& path, core::FileKind kind) const;
  void note_unverified(const core::DamagedComponent& damaged);

  const core::Folder& folder_;
  core::StoreFormat format_;
  std::deque<core::BTreeMemory> logged_;
  std::deque<core::DamagedComponent> damaged_;
  std::vector<Cursor> cursors_;
  std::vector<std::string> losses_;
};

}  // namespace varve::spatial
