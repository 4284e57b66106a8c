#include "spatial/schema/lazy_ids.h"

#include <cstring>

#include "core/base/radix_sort.h"
#include "core/btree/btree.h"
#include "spatial/feature/record.h"
#include "spatial/schema/schema.h"

namespace varve::spatial {
namespace {

/// 48 bits last nine years at a million batches a second.
constexpr std::size_t sequence_bytes = 6;

}  // namespace

core::OwnedKey lazy_id(const core::Key& id, std::uint64_t sequence) {
  core::OwnedKey key(id);
  key.tail += core::bytes_of_value(sequence).substr(0, sequence_bytes);
  return key;
}

LazyId read_lazy_id(const core::Key& key) {
  core::Decoder tail(key.tail, "a lazy index");
  LazyId result{{key.head, tail.take(key.tail.size() - sequence_bytes)}};
  std::memcpy(&result.sequence, tail.rest().data(), sequence_bytes);
  return result;
}

std::vector<bool> filter_lazy_ids(const core::Layout& layout, std::span<const core::Key> keys) {
  std::vector<core::Ranked> order(keys.size());
  for (std::uint32_t i = 0; i < keys.size(); ++i) order[i] = {keys[i].head, i};
  core::radix_sort(order, [&](std::uint32_t a, std::uint32_t b) {
    return read_lazy_id(keys[a]).id < read_lazy_id(keys[b]).id;
  });
  std::vector<core::Lookup> lookups;
  lookups.reserve(keys.size());
  for (const core::Ranked& item : order) lookups.emplace_back(read_lazy_id(keys[item.position]).id);
  // An index entry and its record are flushed together. So if the flushed primary has another
  // sequence number for the id, that record is newer and the entry is stale.
  core::find(layout.trees[primary_tree], lookups);

  std::vector<bool> stays(keys.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    const core::Entry entry = lookups[i].entry();
    stays[order[i].position] = entry.value && RecordView(entry).sequence() ==
                                                  read_lazy_id(keys[order[i].position]).sequence;
  }
  return stays;
}

}  // namespace varve::spatial
