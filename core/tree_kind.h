#pragma once

#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

#include "core/component.h"
#include "core/io/byte_sink.h"
#include "core/io/checked_file.h"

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
/// they are finished.
class ComponentSink {
 public:
  virtual ~ComponentSink() = default;

  /// Starts a component. Several may be open at once, at a few dozen KiB of memory each.
  virtual ByteSink& start() = 0;
  virtual void finish(ByteSink& bytes, const Contents& contents) = 0;
};

struct MergeInput {
  /// The chosen components of each run, newest run first.
  std::vector<Components> runs;

  /// Nothing older overlaps the input, so entries that only hide older ones may go.
  bool is_bottom = false;

  /// Whether the output must be cut into components, and to about what size it is if it is cut.
  bool must_cut = false;
  std::uint64_t flush_size = 1;

  /// The store, as flushed when the merge started.
  std::shared_ptr<const Layout> layout = nullptr;

  Contents total() const {
    Contents sum;
    for (const Components& run : runs) {
      for (const auto& component : run) sum.entries += component->record().contents.entries;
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

  /// Neither of these starts a component unless it has an entry to put there.
  virtual void flush(MemoryView memory, ComponentSink& sink) const = 0;
  virtual void merge(const MergeInput& input, ComponentSink& sink) const = 0;
};

}  // namespace varve::core
