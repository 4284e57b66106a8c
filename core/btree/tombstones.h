#pragma once

#include <algorithm>

#include "core/btree/btree_component.h"

namespace varve::core {

/// Whether a flush or merge must write this entry. A value is always kept. A tombstone is kept only
/// if its key is within the bounds of a component in `older`, where it may hide a value.
inline bool must_keep(const Entry& entry, const std::vector<Components>& older) {
  if (entry.value) return true;
  return std::ranges::any_of(older, [&](const Components& run) {
    const auto next = std::ranges::lower_bound(run, entry.key, {}, last_key_of);
    return next != run.end() && as_btree(*next).bounds().first() <= entry.key;
  });
}

}  // namespace varve::core
