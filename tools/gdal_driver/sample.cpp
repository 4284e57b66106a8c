#include "tools/gdal_driver/sample.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <vector>

#include "tools/gdal_driver/id_families.h"

namespace varve::gdal_driver {
namespace {

using IdLimits = std::numeric_limits<std::int64_t>;

/// Sample several id ranges ("stretches"), since neighbouring ids tend to come from one file or one
/// edit.
constexpr std::uint64_t stretches_per_family = 16;

/// Every this many bytes count as one more feature, so that a few huge features cannot slow the
/// sample.
constexpr std::size_t bytes_per_count = 4096;

std::optional<Id> first_id_from(const Reader& store, const Id& from) {
  Range<Id> ids = store.ids({.ids = IdRange{.from = from}, .limit = 1});
  const auto first = ids.begin();
  return first == ids.end() ? std::nullopt : std::optional(*first);
}

std::optional<std::int64_t> first_number_from(const Reader& store, IdFamily family,
                                              std::int64_t from) {
  const std::optional<Id> id = first_id_from(store, numbered_id(family, from));
  return id ? number_of(*id, family) : std::nullopt;
}

/// Finds the highest number in a family by binary search, since ids can only be scanned forwards.
std::int64_t last_number(const Reader& store, IdFamily family, std::int64_t first) {
  std::int64_t last = first;
  for (std::int64_t bound = IdLimits::max(); last < bound;) {
    const std::int64_t middle = std::midpoint(bound, last);  // Rounds toward `bound`.
    if (const std::optional<std::int64_t> found = first_number_from(store, family, middle)) {
      last = *found;
    } else {
      bound = middle - 1;
    }
  }
  return last;
}

/// Returns the first id of each stretch, in ascending order: evenly spaced within each family that
/// the store has, and one for each first byte of a text id.
std::vector<Id> stretch_starts(const Reader& store) {
  std::vector<Id> starts;
  for (const IdFamily family : id_families) {
    const std::optional<std::int64_t> first = first_number_from(store, family, IdLimits::min());
    if (!first) continue;
    // Unsigned, since the two ends may be further apart than a signed number can say.
    const auto least = static_cast<std::uint64_t>(*first);
    const auto most = static_cast<std::uint64_t>(last_number(store, family, *first));
    const std::uint64_t step = (most - least) / stretches_per_family;
    for (std::uint64_t i = 0; i < (step == 0 ? 1 : stretches_per_family); ++i)
      starts.push_back(numbered_id(family, static_cast<std::int64_t>(least + i * step)));
  }
  for (std::optional<Id> text = first_id_from(store, ""); text;) {
    starts.push_back(*text);
    // The appended zero byte keeps a digit from being parsed as an integer id. The increment cannot
    // wrap, since no byte of UTF-8 is 0xff.
    const auto next_byte = static_cast<char>(text->to_string()[0] + 1);
    text = first_id_from(store, std::string{next_byte, '\0'});
  }
  return starts;
}

/// Visits features until their count, weighted by size, exceeds `most`. Returns that count.
std::uint64_t visit_stretch(const Reader& store, const IdRange& stretch, std::uint64_t most,
                            const SampleVisit& visit) {
  std::uint64_t seen = 0;
  for (const Feature& feature : store.query({.ids = stretch, .limit = most + 1})) {
    seen += 1 + visit(feature) / bytes_per_count;
    if (seen > most) break;
  }
  return seen;
}

}  // namespace

bool visit_sample(const Reader& store, std::uint64_t size, const SampleVisit& visit) {
  if (store.count({.limit = size + 1}) <= size && visit_stretch(store, {}, size, visit) <= size)
    return true;
  const std::vector<Id> starts = stretch_starts(store);
  std::uint64_t left = size;
  for (std::size_t i = 0; i < starts.size(); ++i) {
    IdRange stretch{.from = starts[i]};
    if (i + 1 < starts.size()) stretch.before = starts[i + 1];
    // A sparse stretch passes the unused part of its quota on to later stretches.
    left -= std::min(left, visit_stretch(store, stretch, left / (starts.size() - i), visit));
  }
  return false;
}

}  // namespace varve::gdal_driver
