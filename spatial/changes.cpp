#include "spatial/changes.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <vector>

#include "core/btree/btree.h"
#include "core/radix_sort.h"
#include "rtree/entry.h"
#include "spatial/degrees.h"
#include "spatial/geometry_codec.h"
#include "spatial/id_keys.h"
#include "spatial/schema.h"

namespace varve::spatial {
namespace {

using detail::Access;
using Operation = Access::Operation;

bool is_put(const Operation& operation) { return operation.size > 0; }

/// By id, and in the order given where ids are equal.
std::vector<core::Ranked> sorted(std::span<const Operation> operations) {
  std::vector<core::Ranked> order;
  order.reserve(operations.size());
  for (std::uint32_t i = 0; i < operations.size(); ++i)
    order.push_back({Access::key(operations[i].id).head, i});
  core::radix_sort(order, [&](std::uint32_t a, std::uint32_t b) {
    return std::tie(operations[a].id, a) < std::tie(operations[b].id, b);
  });
  return order;
}

class Composer {
 public:
  Composer(const core::Version& version, core::Batch& batch, std::string_view records,
           std::uint64_t since)
      : is_geographic_(Schema::of(version.layout()).is_geographic()),
        batch_(batch),
        records_(records),
        since_(since),
        tally_(Tally::read(version.state())) {}

  /// Checks a put, and counts it. `old` is the sequence number of what it replaces.
  void admit(const Operation& put, std::optional<std::uint64_t> old) {
    if (const auto fault =
            is_geographic_ && put.bounds ? why_not_degrees(*put.bounds) : std::nullopt) {
      throw Error(ErrorCode::invalid_argument,
                  fmt::format("feature {} has {}", quoted(put.id), *fault));
    }
    const std::int64_t fresh = number_of(Access::key(put.id), IdFamily::fresh).value_or(0);
    if (fresh > 0)
      tally_.last_fresh_id = std::max(tally_.last_fresh_id, static_cast<std::uint64_t>(fresh));
    ++(old ? counts_.replaced : counts_.inserted);
    if (old > since_) ++counts_.repeated;
  }

  /// Writes the entries that take one feature from `old` to what `last` says.
  void change(const std::optional<Record>& old, const Operation& last) {
    const core::Key key = Access::key(last.id);
    if (is_put(last)) {
      value_.clear();
      put_record_stamp(value_, sequence(), last.id.is_json_number());
      value_.append(records_.substr(last.offset, last.size));
      core::put_entry(batch_.sections[primary_tree], {key, value_});
      if (!old) ++tally_.features;
    } else if (old) {
      core::put_entry(batch_.sections[primary_tree], {key, std::nullopt});
      --tally_.features;
    }
    const std::optional<Box> old_bounds = old ? encoded_bounds(old->geometry) : std::nullopt;
    if (old_bounds == last.bounds) return;
    if (old_bounds) rtree::put_entry(batch_.sections[default_index], {*old_bounds, key, true});
    if (last.bounds) rtree::put_entry(batch_.sections[default_index], {*last.bounds, key, false});
  }

  PutCounts finish() {
    if (!batch_.sections[primary_tree].empty()) tally_.sequence = sequence();
    batch_.state = tally_.encoded();
    return counts_;
  }

  std::uint64_t sequence() const { return tally_.sequence + 1; }

 private:
  bool is_geographic_;
  core::Batch& batch_;
  std::string_view records_;
  std::uint64_t since_;
  Tally tally_;
  PutCounts counts_;
  std::string value_;
};

}  // namespace

PutCounts compose(const Changes& changes, const core::Version& version, core::Batch& batch,
                  std::uint64_t since) {
  const std::vector<core::Ranked> order = sorted(changes.operations);
  std::vector<core::Lookup> lookups;
  lookups.reserve(order.size());
  for (const core::Ranked& item : order) {
    const core::Key key = Access::key(changes.operations[item.position].id);
    if (lookups.empty() || lookups.back().key != key) lookups.emplace_back(key);
  }
  core::find(version.tree(primary_tree), lookups);

  Composer composer(version, batch, changes.records, since);
  auto next = order.begin();
  for (const core::Lookup& lookup : lookups) {
    const auto old = lookup.value ? std::optional(Record::read(*lookup.value)) : std::nullopt;
    auto written_at = old ? std::optional(old->sequence) : std::nullopt;
    for (; next != order.end() && Access::key(changes.operations[next->position].id) == lookup.key;
         ++next) {
      const Operation& operation = changes.operations[next->position];
      if (is_put(operation)) composer.admit(operation, written_at);
      written_at = is_put(operation) ? std::optional(composer.sequence()) : std::nullopt;
    }
    composer.change(old, changes.operations[std::prev(next)->position]);
  }
  return composer.finish();
}

}  // namespace varve::spatial
