#pragma once

#include <filesystem>
#include <vector>

#include "datasets/osm/updates/replication.h"

namespace varve::datasets {

/// A change file, and the state that is known from outside it.
struct ChangePath {
  std::filesystem::path path;
  ReplicationState state = {};
};

/// Reads the `.state.txt` that replication servers publish beside a change file. Without one, a
/// path in a server's layout gives the sequence number.
ReplicationState state_beside(const std::filesystem::path& change_file);

/// The change files of a folder that a store may still need, in order.
struct NewChanges {
  std::vector<ChangePath> files;

  /// If the files have no sequence numbers: the state after the last, as the folder's `state.txt`
  /// or the sequence file of pyosmium-get-changes gives it.
  ReplicationState end = {};

  /// Set if the files seem to be of another series than the store's.
  std::string warning = {};
};

/// Searches the folder and those in it, and has `replication` enter the folder. Files with sequence
/// numbers are chosen and ordered by them. Otherwise all are given, in the order of their names.
/// Throws `invalid_input` if the folder holds other things but neither a change file nor a state,
/// or more unnumbered files than a store can remember.
NewChanges new_changes_in(const std::filesystem::path& folder, Replication& replication);

}  // namespace varve::datasets
