#include "spatial/repair/index_consistency.h"

#include <fmt/core.h>

#include "rtree/curve_index/curve_index.h"
#include "rtree/search/window_search.h"
#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/geometry/geometry_codec.h"
#include "spatial/geometry/outline.h"
#include "spatial/query/results.h"
#include "spatial/schema/lazy_ids.h"
#include "spatial/schema/schema.h"
#include "spatial/schema/store_counters.h"
#include "spatial/text/json_text.h"

namespace varve::spatial {
namespace {

/// Adds an entry to the digest. `+ 0.0` turns -0.0 into 0.0, since an index treats them as equal.
void enter(IndexDigest& digest, const core::Key& id, const Box& box) {
  const Box plain{box.west + 0.0, box.south + 0.0, box.east + 0.0, box.north + 0.0};
  ++digest.entries;
  digest.digest += core::hash(core::bytes_of_value(plain), id.hash());
}

/// Digests the entries that `search` finds. As in a query, stale entries of a lazy index are
/// skipped.
IndexDigest digest_of(rtree::Search& search, const Index& index, const core::Version& version) {
  IndexDigest digest;
  while (const rtree::LeafMatch* const match = search.next()) {
    rtree::for_each_slot(match->certain | match->uncertain, [&](std::size_t slot) {
      if (!index.is_lazy()) return enter(digest, match->leaf.id(slot), match->leaf.box(slot));
      const auto [id, sequence] = read_lazy_id(match->leaf.id(slot));
      const std::optional<RecordView> stored = find_record(version, id);
      if (stored && stored->sequence() == sequence) enter(digest, id, match->leaf.box(slot));
    });
  }
  return digest;
}

/// Whether a count query also gives `entries`. A negative entry with no positive entry to cancel is
/// invisible in a listing, but makes the count too low.
bool count_agrees(const rtree::IndexView& index_view, const rtree::Window& all,
                  std::uint64_t entries) {
  rtree::WindowSearch search(index_view, all, rtree::Goal::count);
  std::uint64_t listed = 0;
  while (const rtree::LeafMatch* const match = search.next())
    listed += rtree::slot_count(match->certain | match->uncertain);
  return listed + search.counted() == entries;
}

/// Throws if the geometry cannot be decoded.
bool has_sound_geometry(const RecordView& record) {
  check_outline(decode_geometry(record.geometry(), {}));
  const auto [geometry, edge_tree] = record.shape();
  return edge_tree.empty() || edge_tree == build_edge_tree(geometry);
}

bool is_well_formed(const RecordView& record) {
  try {
    const std::string properties = record.properties().json();
    const std::size_t start = properties.find_first_not_of(" \t\r\n");
    return !find_json_fault(properties) && (properties[start] == '{' || properties[start] == 'n') &&
           has_sound_geometry(record);
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

bool is_feature(const core::Entry& entry) {
  try {
    return entry.value && is_well_formed(RecordView(entry));
  } catch (const Error&) {
    return false;
  }
}

bool may_be_feature(std::string_view value, bool is_packed) {
  try {
    return is_packed ? has_sound_geometry(RecordView({{}, value})) : is_feature({{}, value});
  } catch (const Error&) {
    return false;
  }
}

std::vector<IndexDigest> verify_features(const core::Version& version) {
  const Schema& schema = Schema::of(version.layout());
  std::vector<IndexDigest> expected(schema.indexes.size());
  std::uint64_t features = 0;
  for_each_record(version, [&](const core::Key& id, const RecordView& record) {
    if (!is_well_formed(record)) {
      core::throw_damaged("the primary tree",
                          fmt::format("{} is no well-formed feature", quoted(id_of(id))));
    }
    ++features;
    const std::optional<Box> bounds = record.bounds();
    const std::uint64_t holding = schema.indexes_holding(record);
    for (std::size_t i = 0; bounds && i < expected.size(); ++i) {
      if ((holding >> i & 1) != 0) enter(expected[i], id, *bounds);
    }
  });
  const std::uint64_t counted = StoreCounters::read(version.state()).features.value_or(features);
  if (counted != features)
    core::throw_damaged("the primary tree",
                        fmt::format("it has {} features, and should have {}", features, counted));
  return expected;
}

void verify_index(const core::Version& version, std::size_t index, const IndexDigest& expected) {
  const Index& own = Schema::of(version.layout()).indexes[index];
  own.require_usable();
  const core::TreeView tree = version.tree(tree_of_index(index));
  const rtree::Window all(rtree::everywhere);
  IndexDigest found;
  bool is_counted_right = true;
  if (own.is_rtree()) {
    rtree::WindowSearch search(rtree::IndexView::of(tree), all, rtree::Goal::list);
    found = digest_of(search, own, version);
    is_counted_right =
        own.is_lazy() || count_agrees(rtree::IndexView::of(tree), all, found.entries);
  } else {
    rtree::CurveSearch search(tree, own.comparator(), all);
    found = digest_of(search, own, version);
  }
  if (found == expected && is_counted_right) return;
  core::throw_damaged(
      "the index " + own.definition().name,
      found.entries == expected.entries
          ? "its entries are not those of the features"
          : fmt::format("it has {} entries for {} features", found.entries, expected.entries));
}

}  // namespace varve::spatial
