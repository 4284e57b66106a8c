#include "spatial/filter/condition_table.h"

#include <cassert>
#include <utility>

#include "spatial/filter/conditions.h"

namespace varve::spatial {

void ConditionTable::add(std::span<const Condition> conditions) {
  assert(all_ != UINT64_MAX);
  const std::uint64_t bit = all_ + 1;
  all_ |= bit;
  for (const auto& [name, value] : conditions) {
    Key& key = keys_.try_emplace(name, Key{keys_.size(), {}}).first->second;
    lists_of_key_.resize(keys_.size());
    lists_of_key_[key.number] |= bit;
    if (value) key.values.emplace_back(bit, *value);
  }
}

std::uint64_t ConditionTable::satisfied_by(const Properties& properties) const {
  if (keys_.empty()) return all_;
  thread_local std::vector<std::uint64_t> lists_waiting_for_key;
  lists_waiting_for_key = lists_of_key_;
  std::uint64_t failed = 0;
  std::string scratch;
  properties.for_each_member([&](const Member& member) {
    const std::optional<std::string_view> name = text_of(member.name(), scratch);
    const auto found = name ? keys_.find(*name) : keys_.end();
    if (found == keys_.end()) return;
    const std::uint64_t lists = std::exchange(lists_waiting_for_key[found->second.number], 0);
    if (lists == 0) return;  // Only the first member of a name counts.
    if (member.value() == "null") failed |= lists;
    const ComparedValue value(member.value());
    for (const auto& [bit, wanted] : found->second.values) failed |= value.equals(wanted) ? 0 : bit;
  });
  for (const std::uint64_t lists : lists_waiting_for_key) failed |= lists;
  return all_ & ~failed;
}

}  // namespace varve::spatial
