#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/version/layout.h"
#include "spatial/feature/record.h"
#include "spatial/refiners/candidates.h"

namespace varve::spatial {

/// Keeps a query that looks up very many features from growing its process by the size of the
/// store. Mapped pages count as the process's memory, and a supervisor such as Dask's kills it.
///
/// Pages are released only by a query that has been the first to read from many parts of the files.
/// A query on a store that is in use leaves them mapped, since the next will want them again.
/// `Database::release_mapped_pages` makes the next query a first reader.
class PageReleaser {
 public:
  /// The layout must outlive the releaser.
  explicit PageReleaser(const core::Layout& layout) : layout_(layout) {}

  bool is_active() const { return first_reads_ >= max_stretches; }

  /// Call it before some lookups, once the results of those before have been used.
  void before_lookups();
  void after_lookups(std::span<const Candidate> found);

  /// Call it before a record is read again, long after its lookup.
  void before_reading(const RecordView& record);

 private:
  /// How many stretches of the files, of 2 MiB each, a query reads between two releases.
  static constexpr std::size_t max_stretches = 16;

  void release_if_due();
  void note_read(const RecordView& record);
  void note_read(std::string_view bytes);

  const core::Layout& layout_;
  std::uint64_t first_reads_ = 0;
  std::uint64_t first_reads_of_thread_ = 0;  // At `before_lookups`.
  std::vector<std::uintptr_t> stretches_;    // Read since the last release, by their addresses.
};

}  // namespace varve::spatial
