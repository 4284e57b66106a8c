#pragma once

#include <cstdint>
#include <memory>

#include "core/tree/tree_kind.h"
#include "rtree/component/rtree_writer.h"
#include "rtree/entry/partitioner.h"
#include "rtree/merge/merged_entries.h"

namespace varve::rtree {

/// One component of a flush or a merge. It is started at the first entry, if one comes.
class Part {
 public:
  explicit Part(core::ComponentSink& sink) : sink_(&sink) {}

  void operator()(const Entry& entry);

  /// The next entry starts another component.
  void finish();

 private:
  core::ComponentSink* sink_;
  core::ByteSink* bytes_ = nullptr;
  std::unique_ptr<RTreeWriter> writer_;
};

/// Writes the entries as components of about `part_size`. A first pass counts them and takes a
/// sample of about `memory` bytes at most, and a second sends each to its part.
void write_partitioned(const MergedEntries& entries, const Partitioner& partitioner,
                       std::uint64_t part_size, std::uint64_t memory, core::ComponentSink& sink);

}  // namespace varve::rtree
