#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "spatial/write/bulk_load.h"

namespace varve::datasets {

/// A moment in a server's series of change files. Either part may be unknown.
struct ReplicationState {
  std::string timestamp = {};
  std::optional<std::uint64_t> sequence = std::nullopt;

  bool is_known() const { return !timestamp.empty() || sequence; }

  /// Whether both have a timestamp, and this one is earlier.
  bool is_older_than(const ReplicationState& other) const {
    return !timestamp.empty() && timestamp < other.timestamp;
  }
};

/// How current each extract of a store is. Each extract follows a series of change files of its
/// own. A file does not say which extract it is for, so that is told from its folder, if
/// that was given, or else from its sequence number.
class Replication {
 public:
  struct Series {
    ReplicationState extract;  ///< Of the extract when it was ingested.
    ReplicationState current;  ///< No file up to this one is missing.
    std::string folder = {};   ///< The replication folder that it last followed, if any.
  };

  enum class Standing : std::uint8_t {
    had,  ///< The store is known to have the file's changes.
    in_order,
    after_gap,
    /// Later than the store, but of another server, so that a gap would not show.
    after_unknown,
  };

  Replication() = default;
  explicit Replication(const spatial::SideView& sides);

  /// Empty until an extract has been ingested.
  const std::vector<Series>& series() const { return series_; }

  /// That of the extract which is furthest behind.
  ReplicationState state() const;

  void add_extract(const ReplicationState& state);

  /// For a later extract of a region that the store has.
  void renew_extract(const ReplicationState& state);

  /// Until `leave_folder`, all files belong to this series, which from now on follows the folder.
  void enter_folder(std::size_t series, std::string folder);
  void leave_folder() { entered_.reset(); }

  /// Whether there is no doubt which series a file belongs to.
  bool is_certain() const { return entered_ || series_.size() <= 1; }

  /// Whether no extract here is known to be, or may be, behind one of `other`.
  bool has_reached(const Replication& other) const;

  Standing standing_of(const ReplicationState& file) const;

  /// The state of the series that the file belongs to.
  ReplicationState state_before(const ReplicationState& file) const;

  /// Moves the file's series up to it, and never back.
  void advance(const ReplicationState& file);

  void save(spatial::BulkLoad& load) const;

 private:
  std::size_t furthest_behind() const;
  std::size_t series_of(const ReplicationState& file) const;

  std::vector<Series> series_;
  std::optional<std::size_t> entered_;
  ReplicationState last_file_;  // The last that `advance` was given.
};

}  // namespace varve::datasets
