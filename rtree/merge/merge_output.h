#pragma once

#include <cstdint>
#include <memory>

#include "core/tree/tree_kind.h"
#include "rtree/component/rtree_writer.h"
#include "rtree/entry/partitioner.h"
#include "rtree/merge/merged_entries.h"

namespace varve::rtree {

/// Writes one component of a flush or a merge. The file is created at the first entry, so a part
/// with no entries writes nothing.
class Part {
 public:
  explicit Part(core::ComponentSink& sink) : sink_(&sink) {}

  void operator()(const Entry& entry);

  /// Ends the component. A further entry starts a new component.
  void finish();

 private:
  core::ComponentSink* sink_;
  core::ByteSink* bytes_ = nullptr;
  std::unique_ptr<RTreeWriter> writer_;
};

/// Writes the entries as components of about `part_size`. A first pass counts the entries and takes
/// a sample of at most about `memory` bytes; a second pass routes each entry to its part.
void write_partitioned(const MergedEntries& entries, const Partitioner& partitioner,
                       std::uint64_t part_size, std::uint64_t memory, core::ComponentSink& sink);

}  // namespace varve::rtree
