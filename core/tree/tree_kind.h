#pragma once

#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

#include "core/io/byte_sink.h"
#include "core/io/checked_file.h"
#include "core/tree/component.h"
#include "core/tree/merge_form.h"

namespace varve::core {

struct Layout;

/// The entries of one tree that are not yet flushed, in their order of arrival.
///
/// Entries are only ever added, by one thread at a time. So a reader that knows how many there were
/// at some moment can read that moment, with no lock, while more arrive.
class MemoryComponent {
 public:
  virtual ~MemoryComponent() = default;

  /// Adds the entries in this tree's section of a batch. Errors name `origin`.
  virtual void apply(std::string_view section, std::string_view origin) = 0;

  /// For the writing thread only.
  virtual std::size_t entries() const = 0;

  /// What counts against the memory budget. For the writing thread only.
  virtual std::size_t bytes() const = 0;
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

  /// Starts a component. Several may be open at once, at a few dozen KiB of memory each.
  virtual ByteSink& start() = 0;

  /// Ends a file, and opens it.
  virtual std::shared_ptr<const Component> seal(ByteSink& bytes, const Contents& contents) = 0;

  /// Takes what `seal` gave, a slice of that, or a slice of an input.
  virtual void add(std::shared_ptr<const Component> component) = 0;

  void finish(ByteSink& bytes, const Contents& contents) { add(seal(bytes, contents)); }
};

struct MergeInput {
  /// The chosen components of each run, newest run first.
  std::vector<Components> runs = {};

  /// What else is older than some input and overlaps them. An entry that only hides older ones may
  /// go if it has none here.
  std::vector<Components> older = {};

  // As the policy's `Merge` has them.
  MergeForm form = MergeForm::stack;
  std::vector<OwnedKey> cuts = {};
  std::uint64_t reuses = 0;

  std::uint64_t flush_size = 1;
  std::uint64_t least_part_size = 0;  ///< So that a large tree does not have too many files.
  std::uint64_t memory = 0;           ///< The store's budget.

  /// For a kind that has a merge filter: the store, as flushed when the merge started.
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

  /// Whether its merges look into other trees.
  virtual bool has_merge_filter() const { return false; }

  /// If its runs are cut into components that lie side by side, about how large those are at most;
  /// otherwise zero. Such runs are merged a few components at a time.
  virtual std::uint64_t part_size() const { return 0; }

  /// Neither of these starts a component unless it has an entry to put there. `older` is all the
  /// tree's runs, and serves as `MergeInput::older` does.
  virtual void flush(MemoryView memory, const std::vector<Components>& older,
                     ComponentSink& sink) const = 0;
  virtual void merge(const MergeInput& input, ComponentSink& sink) const = 0;

  /// The same runs, opened again so that each page is checked when it is next read. See
  /// `CheckedFile::Unchecked`.
  std::vector<Components> with_pages_unchecked(std::vector<Components> runs) const;
};

}  // namespace varve::core
