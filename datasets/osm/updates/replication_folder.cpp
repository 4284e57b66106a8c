#include "datasets/osm/updates/replication_folder.h"

#include <fmt/core.h>
#include <string.h>  // NOLINT(modernize-deprecated-headers): strverscmp is not in <cstring>.

#include <algorithm>
#include <array>
#include <cctype>
#include <fstream>
#include <tuple>

#include "datasets/osm/osm_file.h"
#include "datasets/osm/updates/applied_files.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

namespace fs = std::filesystem;

/// A server keeps the file 4,054 as `000/004/054.osc.gz`.
constexpr std::size_t mirror_levels = 3;
constexpr std::uint64_t numbers_per_level = 1000;

/// No state is longer.
constexpr std::size_t max_state_bytes = 4096;

std::string without_suffix(const std::string& name) { return name.substr(0, name.rfind(".osc")); }

/// A compression that is not read counts too, so that such a file is an error and is not passed
/// over.
bool is_change_name(std::string name) {
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  return std::ranges::any_of(
      std::array{"", ".gz", ".bz2", ".xz", ".zst", ".lz4", ".zip"},
      [&](const char* end) { return name.ends_with(std::string(".osc") + end); });
}

/// Reads a server's `state.txt`, or a sequence file of pyosmium-get-changes, which holds just the
/// last number.
ReplicationState read_state(const fs::path& path) {
  std::string text(max_state_bytes, '\0');
  std::ifstream file(path);
  text.resize(static_cast<std::size_t>(file.read(text.data(), std::ssize(text)).gcount()));
  // A server's file escapes each colon.
  std::erase_if(text, [](char c) { return c == '\\' || c == '\r' || c == ' '; });
  ReplicationState state{.sequence = sequence_in(text.substr(0, text.find('\n')))};
  const auto value_of = [&](std::string_view key) -> std::string {
    const std::size_t at = ("\n" + text).find(fmt::format("\n{}=", key));
    if (at == std::string::npos) return "";
    const std::size_t start = at + key.size() + 1;
    return text.substr(start, text.find('\n', start) - start);
  };
  if (!state.sequence) state = {value_of("timestamp"), sequence_in(value_of("sequenceNumber"))};
  return state;
}

/// The number that the last `levels` names of a path spell, if each has three digits.
std::optional<std::uint64_t> mirror_number(fs::path path, std::size_t levels) {
  std::string digits;
  for (; levels > 0; --levels, path = path.parent_path()) {
    const std::string name = without_suffix(path.filename());
    if (name.size() != 3) return std::nullopt;
    digits.insert(0, name);
  }
  return sequence_in(digits);
}

struct FolderListing {
  std::vector<ChangePath> files;
  ReplicationState own_state;  // From a file that belongs to no change file.
  bool has_other_files = false;
};

/// Leaves out the folders of a mirror whose files are all below the number `least`.
FolderListing list_changes(const fs::path& folder, std::uint64_t least) try {
  FolderListing listing;
  constexpr auto options = fs::directory_options::follow_directory_symlink;
  for (fs::recursive_directory_iterator at(folder, options), end; at != end; ++at) {
    const std::string name = at->path().filename();
    if (name.starts_with('.')) {  // Such as a download that has not ended.
      at.disable_recursion_pending();
    } else if (at->is_directory()) {
      const auto thousand = mirror_number(at->path(), mirror_levels - 1);
      if (thousand && *thousand < least / numbers_per_level) at.disable_recursion_pending();
    } else if (is_change_name(name)) {
      listing.files.push_back({at->path(), state_beside(at->path())});
    } else if (at.depth() == 0 && (name == "state.txt" || name.starts_with("sequence") ||
                                   name.ends_with(".state") || name.ends_with(".seq"))) {
      listing.own_state = read_state(at->path());
    } else if (!name.ends_with(".state.txt")) {
      listing.has_other_files = true;
    }
  }
  return listing;
} catch (const fs::filesystem_error& error) {
  throw Error(ErrorCode::io,
              fmt::format("cannot read {}: {}",
                          error.path1().empty() ? folder.native() : error.path1().native(),
                          error.code().message()));
}

bool is_numbered(const ChangePath& file) { return file.state.sequence.has_value(); }

/// Plain numbers as names may be dates, so they count as sequence numbers only if they meet the
/// store's or that of the folder's `state.txt`. Those of pyosmium-get-changes never count: one of
/// its files may span many numbers.
void number_by_names(FolderListing& listing, const Replication& replication) {
  const bool has_sequence_file = listing.own_state.sequence && listing.own_state.timestamp.empty();
  if (has_sequence_file || std::ranges::any_of(listing.files, is_numbered)) return;
  const auto number_of = [](const ChangePath& file) {
    return sequence_in(without_suffix(file.path.filename()));
  };
  const auto is_known_number = [&](const ChangePath& file) {
    const std::optional<std::uint64_t> number = number_of(file);
    const auto meets = [&](const Replication::Series& series) {
      return series.current.sequence == number || series.current.sequence == number.value_or(0) - 1;
    };
    return number && (number == listing.own_state.sequence ||
                      std::ranges::any_of(replication.series(), meets));
  };
  if (std::ranges::none_of(listing.files, is_known_number)) return;
  for (ChangePath& file : listing.files) file.state.sequence = number_of(file);
}

using ChangePaths = std::vector<ChangePath>;

/// Whether the sorted files are of the series that has reached `current`.
bool is_series_of(const ChangePaths& files, const ReplicationState& current) {
  const auto at = std::ranges::lower_bound(
      files, current.sequence, {}, [](const ChangePath& one) { return one.state.sequence; });
  if (!current.sequence || at == files.end() || at->state.is_older_than(current)) return false;
  if (at->state.sequence == current.sequence) return !current.is_older_than(at->state);
  return at->state.sequence == *current.sequence + 1;
}

/// The series that has followed the folder before; or else the one that its sorted files fit best,
/// if possible among those that follow no folder.
std::size_t series_of_folder(const std::string& folder, const NewChanges& changes,
                             const Replication& replication) {
  const std::optional<std::uint64_t> newest =
      changes.files.empty() ? changes.end.sequence : changes.files.back().state.sequence;
  const auto misfit = [&](const Replication::Series& series) {
    const std::uint64_t own = series.current.sequence.value_or(0);
    const bool fits = is_series_of(changes.files, series.current);
    const std::uint64_t distance =
        std::max(own, newest.value_or(0)) - std::min(own, newest.value_or(0));
    return std::tuple(series.folder != folder, !series.folder.empty(), !fits,
                      fits ? own : distance);
  };
  const std::vector<Replication::Series>& all = replication.series();
  return static_cast<std::size_t>(std::ranges::min_element(all, {}, misfit) - all.begin());
}

/// Removes those of the sorted files that a series in the state `store` is known to have.
void drop_old_files(ChangePaths& files, const ReplicationState& store) {
  if (!is_series_of(files, store) && !store.timestamp.empty() &&
      !files.back().state.timestamp.empty()) {
    // The server may be another one. Its last file from before the store's time shows that no
    // change is missing, and gives the store its numbers.
    if (!store.is_older_than(files.back().state)) return files.clear();
    const auto newer = std::ranges::find_if_not(
        files, [&](const ChangePath& file) { return file.state.is_older_than(store); });
    if (newer != files.begin()) files.erase(files.begin(), newer - 1);
    return;
  }
  std::erase_if(files,
                [&](const ChangePath& file) { return file.state.sequence <= store.sequence; });
}

/// `changes` has the numbered files, sorted.
void choose_new_files(NewChanges& changes, const fs::path& folder, Replication& replication) {
  const auto number_of = [](const ChangePath& file) { return file.state.sequence; };
  if (const auto twin = std::ranges::adjacent_find(changes.files, {}, number_of);
      twin != changes.files.end() && replication.series().size() > 1) {
    throw_invalid_input(
        twin->path.native(),
        fmt::format("{} has the same sequence number; give the folder of each extract by itself",
                    twin[1].path.native()));
  }
  const std::string name = fs::canonical(folder);
  replication.enter_folder(series_of_folder(name, changes, replication), name);
  if (changes.files.empty()) return;
  const ReplicationState newest = changes.files.back().state;
  const ReplicationState store = replication.state_before(newest);
  if (newest.sequence < store.sequence && (newest.timestamp.empty() || store.timestamp.empty())) {
    changes.warning = fmt::format(
        "{}: its last sequence number is {}, and the store is at {}; it may be of another server",
        folder.native(), newest.sequence.value_or(0), store.sequence.value_or(0));
  }
  drop_old_files(changes.files, store);
}

}  // namespace

ReplicationState state_beside(const fs::path& change_file) {
  ReplicationState state = read_state(change_file.parent_path() /
                                      (without_suffix(change_file.filename()) + ".state.txt"));
  if (!state.sequence) state.sequence = mirror_number(change_file, mirror_levels);
  return state;
}

NewChanges new_changes_in(const fs::path& folder, Replication& replication) {
  std::uint64_t least = replication.series().empty() ? 0 : UINT64_MAX;
  for (const Replication::Series& series : replication.series())
    least = std::min(least, series.current.sequence.value_or(0));
  FolderListing listing = list_changes(folder, least);
  if (listing.files.empty() && least > 0) listing = list_changes(folder, 0);
  ChangePaths& files = listing.files;
  if (files.empty() && listing.has_other_files && !listing.own_state.is_known())
    throw_invalid_input(folder.native(),
                        "the folder holds no .osc, .osc.gz or .osc.bz2 file, and no state");
  if (files.empty()) return {};

  number_by_names(listing, replication);
  std::ranges::sort(files, [](const ChangePath& a, const ChangePath& b) {
    return ::strverscmp(a.path.c_str(), b.path.c_str()) < 0;
  });
  // Numbered files go first. A mirror's newest file may still lack its state.
  const auto unnumbered = std::ranges::stable_partition(files, is_numbered);
  if (unnumbered.size() > AppliedFiles::max_files) {
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("{}: the folder has more than {} change files without a .state.txt; "
                            "remove those that have been applied",
                            folder.native(), AppliedFiles::max_files));
  }
  NewChanges changes{.files = {files.begin(), unnumbered.begin()}};
  std::ranges::stable_sort(changes.files, {},
                           [](const ChangePath& file) { return file.state.sequence; });
  if (changes.files.empty()) changes.end = listing.own_state;
  if (!replication.series().empty()) choose_new_files(changes, folder, replication);
  changes.files.insert(changes.files.end(), unnumbered.begin(), unnumbered.end());
  return changes;
}

}  // namespace varve::datasets
