#include "datasets/osm/updates/replication.h"

#include <algorithm>
#include <tuple>

#include "core/base/coding.h"
#include "datasets/osm/osm_file.h"
#include "datasets/osm/updates/stored_objects.h"

namespace varve::datasets {
namespace {

constexpr std::string_view timestamp_note = "osm timestamp";
constexpr std::string_view sequence_note = "osm sequence";
constexpr std::string_view extracts_note = "osm extracts";

std::string spelled_sequence(const ReplicationState& state) {
  return state.sequence ? std::to_string(*state.sequence) : "";
}

/// Compares timestamps if possible, since the sequence numbers of different servers are unrelated.
bool is_earlier(const ReplicationState& a, const ReplicationState& b) {
  if (!a.timestamp.empty() && !b.timestamp.empty() && a.timestamp != b.timestamp)
    return a.timestamp < b.timestamp;
  return a.sequence && b.sequence && a.sequence < b.sequence;
}

/// Whether the numbers and the times of two states run opposite ways, as they never do on one
/// server.
bool are_of_two_servers(const ReplicationState& a, const ReplicationState& b) {
  return (a.sequence >= b.sequence && a.is_older_than(b)) ||
         (b.sequence >= a.sequence && b.is_older_than(a));
}

}  // namespace

Replication::Replication(const spatial::SideView& sides) {
  const std::string extracts = sides.note(extracts_note).value_or("");
  for (core::Decoder in(extracts, "the manifest"); !in.done();) {
    Series& one = series_.emplace_back();
    for (ReplicationState* const state : {&one.extract, &one.current})
      *state = {std::string(in.sized()), sequence_in(in.sized())};
    one.folder = in.sized();
  }
  if (!series_.empty()) return;
  // Format version 1 has only these two notes.
  const ReplicationState only{sides.note(timestamp_note).value_or(""),
                              sequence_in(sides.note(sequence_note).value_or(""))};
  if (only.is_known() || has_objects(sides)) series_.push_back({{}, only});
}

void Replication::save(spatial::BulkLoad& load) const {
  load.set_note(timestamp_note, state().timestamp);
  load.set_note(sequence_note, spelled_sequence(state()));
  if (load.sides().format_version() == 1) return;
  std::string extracts;
  for (const Series& one : series_) {
    for (const ReplicationState* const state : {&one.extract, &one.current}) {
      core::put_sized(extracts, state->timestamp);
      core::put_sized(extracts, spelled_sequence(*state));
    }
    core::put_sized(extracts, one.folder);
  }
  load.set_note(extracts_note, extracts);
}

/// An extract with no sequence number may follow no server at all, so it counts only if none does.
std::size_t Replication::furthest_behind() const {
  const auto rank = [](const Series& one) {
    return std::pair(!one.current.sequence, !one.current.is_known());
  };
  const auto is_behind = [&](const Series& a, const Series& b) {
    return rank(a) != rank(b) ? rank(a) < rank(b) : is_earlier(a.current, b.current);
  };
  return static_cast<std::size_t>(std::ranges::min_element(series_, is_behind) - series_.begin());
}

ReplicationState Replication::state() const {
  return series_.empty() ? ReplicationState() : series_[furthest_behind()].current;
}

std::size_t Replication::series_of(const ReplicationState& file) const {
  if (entered_) return *entered_;
  if (!file.sequence) return furthest_behind();
  const std::uint64_t number = *file.sequence;
  // If the extracts came with no numbers, the first file of each gives its series one.
  const bool are_unnumbered = std::ranges::none_of(
      series_, [](const Series& one) { return one.extract.sequence.has_value(); });
  enum class Fit : std::uint8_t { next, unnumbered, same_server, other_server, none };
  const auto fit_of = [&](const Series& one) -> std::pair<Fit, std::uint64_t> {
    if (!one.current.sequence) return {are_unnumbered ? Fit::unnumbered : Fit::none, 0};
    const std::uint64_t last = *one.current.sequence;
    const std::uint64_t distance = std::max(last, number) - std::min(last, number);
    if (are_of_two_servers(one.current, file)) return {Fit::other_server, distance};
    return {number == last + 1 ? Fit::next : Fit::same_server, distance};
  };
  return static_cast<std::size_t>(std::ranges::min_element(series_, {}, fit_of) - series_.begin());
}

ReplicationState Replication::state_before(const ReplicationState& file) const {
  return series_.empty() ? ReplicationState() : series_[series_of(file)].current;
}

Replication::Standing Replication::standing_of(const ReplicationState& file) const {
  if (series_.empty() || !file.sequence) return Standing::in_order;
  const Series& series = series_[series_of(file)];
  const ReplicationState& current = series.current;
  if (file.sequence <= series.extract.sequence && !series.extract.is_older_than(file))
    return Standing::had;
  if (!current.sequence) return Standing::in_order;
  if (file.sequence > current.sequence) {
    // A file from before the store's time leaves no gap, whatever number its server has given it.
    const bool skips = *file.sequence > *current.sequence + 1 && !file.is_older_than(current);
    return skips ? Standing::after_gap : Standing::in_order;
  }
  if (current.is_older_than(file)) {
    const bool overlaps = last_file_.sequence == *file.sequence - 1 &&
                          !last_file_.timestamp.empty() && !current.is_older_than(last_file_);
    return overlaps ? Standing::in_order : Standing::after_unknown;
  }
  // With one extract such a file may be a neighbour's, or one that an earlier release let pass.
  const bool is_behind_all = !file.timestamp.empty() && file.timestamp <= state().timestamp;
  return series_.size() > 1 && is_behind_all ? Standing::had : Standing::in_order;
}

void Replication::enter_folder(std::size_t series, std::string folder) {
  entered_ = series;
  series_.at(series).folder = std::move(folder);
}

bool Replication::has_reached(const Replication& other) const {
  const auto is_comparable = [](const ReplicationState& a, const ReplicationState& b) {
    return (a.sequence && b.sequence) || (!a.timestamp.empty() && !b.timestamp.empty());
  };
  const ReplicationState own = state();
  return std::ranges::all_of(other.series_, [&](const Series& one) {
    return is_comparable(own, one.current) && !is_earlier(own, one.current);
  });
}

void Replication::add_extract(const ReplicationState& state) { series_.push_back({state, state}); }

void Replication::renew_extract(const ReplicationState& state) {
  if (series_.empty()) return add_extract(state);
  if (state.is_known()) series_[series_of(state)] = {state, state};
}

void Replication::advance(const ReplicationState& file) {
  if (!file.is_known()) return;
  last_file_ = file;
  if (series_.empty()) series_.emplace_back();
  ReplicationState& current = series_[series_of(file)].current;
  if ((current.sequence && file.sequence > current.sequence) || !is_earlier(file, current))
    current = {std::max(current.timestamp, file.timestamp), file.sequence};
}

}  // namespace varve::datasets
