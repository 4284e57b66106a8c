#include "spatial/write/changes.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cassert>
#include <tuple>
#include <vector>

#include "core/base/radix_sort.h"
#include "core/btree/btree.h"
#include "spatial/feature/id_keys.h"
#include "spatial/geometry/degrees.h"
#include "spatial/geometry/geometry_codec.h"
#include "spatial/schema/schema.h"
#include "spatial/schema/store_counters.h"
#include "spatial/text/errors.h"
#include "spatial/write/conditional.h"

namespace varve::spatial {
namespace {

/// Sorts the operations by id. Operations on one id keep their order.
std::vector<core::Ranked> sorted(std::span<const Operation> operations) {
  std::vector<core::Ranked> order;
  order.reserve(operations.size());
  for (std::uint32_t i = 0; i < operations.size(); ++i)
    order.push_back({key_of(operations[i].id).head, i});
  core::radix_sort(order, [&](std::uint32_t a, std::uint32_t b) {
    return std::tie(operations[a].id, a) < std::tie(operations[b].id, b);
  });
  return order;
}

/// What a put, an erase or an update leaves of a feature.
struct Outcome {
  std::string_view body = {};  ///< Empty after an erase.
  std::optional<Box> bounds = std::nullopt;
  bool id_is_number = false;

  bool exists() const { return !body.empty(); }
};

class Composer {
 public:
  Composer(const core::Version& version, core::Batch& batch, const WriteBatch& source,
           std::optional<std::uint64_t> count_since)
      : schema_(Schema::of(version.layout())),
        is_blind_(!count_since && conditionals_of(source).empty() &&
                  std::ranges::all_of(schema_.indexes, &Index::is_lazy)),
        takes_edge_trees_(version.layout().format.version > 1),
        batch_(batch),
        source_(source),
        since_(count_since.value_or(0)),
        counters_(StoreCounters::read(version.state())),
        conditional_(schema_.is_geographic()) {}

  /// Whether the entries can be written without looking up the old features.
  bool is_blind() const { return is_blind_; }

  /// What an operation leaves, or nothing if it does not apply. `last` is what the one before it on
  /// this feature left, if there was one.
  std::optional<Outcome> outcome_of(const Operation& operation,
                                    const std::optional<RecordView>& old,
                                    const std::optional<Outcome>& last) {
    const Outcome plain{body_of(operation, source_), operation.bounds,
                        operation.id.is_json_number()};
    if (operation.conditional == 0) return plain;
    const Conditional& conditional = conditionals_of(source_)[operation.conditional - 1];
    std::optional<RecordView> current = last ? std::nullopt : old;
    if (last && last->exists()) current = RecordView::of_body(last->body, last->id_is_number);
    if (!conditional_.holds(conditional, current)) return std::nullopt;
    if (conditional.kind != Conditional::Kind::update || !current) return plain;
    const std::optional<std::string_view> body =
        conditional_.updated(conditional, operation.id, *current);
    if (!body) return std::nullopt;
    return Outcome{*body, RecordView::of_body(*body).bounds(), current->id_is_number()};
  }

  /// Checks a put, and counts it. `old` is the sequence number of what it replaces.
  void admit(const Id& id, const Outcome& put, std::optional<std::uint64_t> old) {
    if (const auto fault =
            schema_.is_geographic() && put.bounds ? why_not_degrees(*put.bounds) : std::nullopt) {
      throw_invalid_argument(fmt::format("feature {} has {}", quoted(id), *fault));
    }
    const std::int64_t fresh = number_of(key_of(id), IdFamily::fresh).value_or(0);
    if (fresh > 0)
      counters_.last_fresh_id =
          std::max(counters_.last_fresh_id, static_cast<std::uint64_t>(fresh));
    ++(old ? counts_.replaced : counts_.inserted);
    if (old > since_) {
      ++counts_.repeated;
    } else if (old && fresh > 0) {
      ++counts_.displaced;
    }
  }

  /// Writes the entries that take one feature from `old` to what `last` says.
  void change(const core::Key& key, const std::optional<RecordView>& old, const Outcome& last) {
    assert(!is_blind_ || !old);
    const std::string_view body = last.body;
    if (last.exists()) {
      value_.clear();
      put_record(value_, sequence(), last.id_is_number, in_stores_format(body));
      core::put_entry(batch_.sections[primary_tree], {key, value_});
    } else if (old || is_blind_) {
      core::put_entry(batch_.sections[primary_tree], {key, std::nullopt});
    }
    if (old && !last.exists()) ++counts_.deleted;
    if (is_blind_) counters_.features.reset();
    if (counters_.features)
      *counters_.features = *counters_.features + (last.exists() ? 1 : 0) - (old ? 1 : 0);

    const std::optional<Box> old_bounds = old ? old->bounds() : std::nullopt;
    const std::uint64_t held = old && old_bounds ? schema_.indexes_holding(*old) : 0;
    const std::uint64_t holding =
        last.bounds ? schema_.indexes_holding(RecordView::of_body(body)) : 0;
    for (std::uint64_t rest = held | holding; rest != 0; rest &= rest - 1) {
      const auto i = static_cast<std::size_t>(std::countr_zero(rest));
      schema_.indexes[i].put_change(batch_.sections[tree_of_index(i)], key, sequence(),
                                    (held >> i & 1) != 0 ? old_bounds : std::nullopt,
                                    (holding >> i & 1) != 0 ? last.bounds : std::nullopt);
    }
  }

  PutCounts finish() {
    if (!batch_.sections[primary_tree].empty()) counters_.sequence = sequence();
    batch_.state = counters_.encoded();
    return counts_;
  }

  std::uint64_t sequence() const { return counters_.sequence + 1; }

 private:
  /// A `WriteBatch` does not know its store, and so always has edge trees.
  std::string_view in_stores_format(std::string_view body) {
    if (takes_edge_trees_) return body;
    const RecordView record = RecordView::of_body(body);
    body_.clear();
    put_record_body(body_, {record.geometry()}, record.stored_properties());
    return body_;
  }

  const Schema& schema_;
  bool is_blind_;
  bool takes_edge_trees_;
  core::Batch& batch_;
  const WriteBatch& source_;
  std::uint64_t since_;
  StoreCounters counters_;
  ConditionalWrites conditional_;
  PutCounts counts_;
  std::string body_;  // Both are kept for their memory.
  std::string value_;
};

std::vector<core::Lookup> one_lookup_per_id(std::span<const Operation> operations,
                                            std::span<const core::Ranked> order) {
  std::vector<core::Lookup> lookups;
  lookups.reserve(order.size());
  for (const core::Ranked& item : order) {
    const core::Key key = key_of(operations[item.position].id);
    if (lookups.empty() || lookups.back().key != key) lookups.emplace_back(key);
  }
  return lookups;
}

}  // namespace

PutCounts compose(std::span<const Operation> operations, const WriteBatch& source,
                  const core::Version& version, core::Batch& batch,
                  std::optional<std::uint64_t> count_since, std::vector<bool>* applied) {
  const std::vector<core::Ranked> order = sorted(operations);
  std::vector<core::Lookup> lookups = one_lookup_per_id(operations, order);
  Composer composer(version, batch, source, count_since);
  if (!composer.is_blind()) core::find(version.tree(primary_tree), lookups);

  auto next = order.begin();
  for (const core::Lookup& lookup : lookups) {
    const auto old = lookup.value ? std::optional(RecordView(lookup.entry())) : std::nullopt;
    auto written_at = old ? std::optional(old->sequence()) : std::nullopt;
    std::optional<Outcome> last;
    for (; next != order.end() && key_of(operations[next->position].id) == lookup.key; ++next) {
      const Operation& operation = operations[next->position];
      const std::optional<Outcome> outcome = composer.outcome_of(operation, old, last);
      if (applied != nullptr) (*applied)[next->position] = outcome.has_value();
      if (!outcome) continue;
      if (outcome->exists()) composer.admit(operation.id, *outcome, written_at);
      written_at = outcome->exists() ? std::optional(composer.sequence()) : std::nullopt;
      last = outcome;
    }
    if (last) composer.change(lookup.key, old, *last);
  }
  return composer.finish();
}

}  // namespace varve::spatial
