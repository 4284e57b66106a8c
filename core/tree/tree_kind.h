#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "core/io/byte_sink.h"
#include "core/io/checked_file.h"
#include "core/tree/component.h"
#include "core/tree/merge_form.h"

// What all LSM trees share. A tree on disk is a `TreeShape`: a list of runs, newest first, each a
// list of immutable `Component`s. Two interfaces specialise a tree. A `MergePolicy` looks at the
// shape and returns a `Merge`, which says what to merge. A `TreeKind` knows the entries: it makes
// memory components, and writes the output of flushes and merges to a `ComponentSink`.
// `TreeShape::apply` then replaces the merge's inputs with its output.

namespace varve::core {

struct Layout;
struct Run;

/// The memtable of one tree: its unflushed entries, in arrival order.
///
/// Entries are only ever appended, by one thread at a time. So an entry count is a snapshot: a
/// reader can read that many entries, with no lock, while more arrive.
class MemoryComponent {
 public:
  virtual ~MemoryComponent() = default;

  /// Adds the entries in this tree's section of a batch. `origin` names the source in error
  /// messages.
  virtual void apply(std::string_view section, std::string_view origin) = 0;

  /// For the writing thread only.
  virtual std::size_t entries() const = 0;

  /// What counts against the memory budget. For the writing thread only.
  virtual std::size_t bytes() const = 0;

  /// For the writing thread, after a write that readers can see: does ahead of time what would
  /// otherwise fall to the first of them.
  virtual void prepare_for_readers() {}
};

/// A memory component at one moment: its first `entries` entries.
struct MemoryView {
  const MemoryComponent* component = nullptr;
  std::size_t entries = 0;
};

/// Takes the components that a flush or a merge writes. Their run has them in the order in which
/// they are added.
class ComponentSink {
 public:
  virtual ~ComponentSink() = default;

  /// The format version in which the components must be written.
  virtual std::uint32_t format_version() const = 0;

  /// Starts a component. Several may be open at once, at a few dozen KiB of memory each.
  virtual ByteSink& start() = 0;

  /// Finishes a file that `start` began, and opens it as a component without adding it to the
  /// output.
  virtual std::shared_ptr<const Component> seal(ByteSink& bytes, const Contents& contents) = 0;

  /// Appends a component to the output: the result of `seal`, a slice of that result, or a slice of
  /// an input.
  virtual void add(std::shared_ptr<const Component> component) = 0;

  void finish(ByteSink& bytes, const Contents& contents) { add(seal(bytes, contents)); }
};

struct MergeInput {
  /// The chosen components of each run, newest run first.
  std::vector<Components> runs = {};

  /// The components outside the merge that are older than some input and overlap the inputs. A
  /// tombstone may be dropped if none of them can hold its key.
  std::vector<Components> older = {};

  // Copied from the policy's `Merge`.
  MergeForm form = MergeForm::stack;
  std::vector<OwnedKey> cuts = {};
  std::uint64_t reuses = 0;

  std::uint64_t flush_size = 1;
  /// A floor on the size of a partitioner's parts, so that a large tree does not have too many
  /// files.
  std::uint64_t least_part_size = 0;
  std::uint64_t memory = 0;  ///< The store's budget.

  /// Set only if the merge is to apply its kind's merge filter: the store's layout when the merge
  /// started.
  std::shared_ptr<const Layout> layout = nullptr;

  Contents total() const {
    Contents sum;
    for (const Components& run : runs) {
      for (const auto& component : run) {
        sum.entries += component->record().contents.entries;
        sum.blocks.count += component->blocks().count;
      }
      sum.size += size_of(run);
    }
    return sum;
  }
};

/// All that differs between a B+-tree and an R-tree: the order of entries, the format of
/// components, and how entries combine. Has no state, and is shared between threads.
class TreeKind {
 public:
  virtual ~TreeKind() = default;

  virtual std::unique_ptr<MemoryComponent> new_memory_component() const = 0;

  virtual std::shared_ptr<const Component> open(const ComponentRecord& record,
                                                std::shared_ptr<const CheckedFile> file) const = 0;

  /// Whether merges apply a `MergeFilter`, and so need `MergeInput::layout`.
  virtual bool has_merge_filter() const { return false; }

  /// If runs are partitioned into disjoint components, about the largest size of a component;
  /// otherwise zero. Partitioned runs are merged a few components at a time.
  virtual std::uint64_t part_size() const { return 0; }

  /// Neither `flush` nor `merge` writes an empty component. For a flush, `older` is all the tree's
  /// runs, and decides which tombstones to keep, like `MergeInput::older`.
  virtual void flush(MemoryView memory, const std::vector<Components>& older,
                     ComponentSink& sink) const = 0;
  virtual void merge(const MergeInput& input, ComponentSink& sink) const = 0;

  /// Estimates the share of these runs' bytes that a merge of them would free, from 0 to 1. It
  /// reads up to `samples` entries, the same each time.
  virtual double dead_share(std::span<const Run> runs, const Layout& layout,
                            std::uint64_t samples) const = 0;

  /// The same runs, opened again so that each page is checked when it is next read. See
  /// `CheckedFile::Unchecked`.
  std::vector<Components> with_pages_unchecked(std::vector<Components> runs) const;
};

}  // namespace varve::core
