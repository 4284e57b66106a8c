#pragma once

#include <algorithm>

#include "core/btree/btree_component.h"

namespace varve::core {

/// Whether a tombstone for this key may have anything to hide in these runs.
inline bool may_hide(const std::vector<Components>& older, const Key& key) {
  return std::ranges::any_of(older, [&](const Components& run) {
    const auto next = std::ranges::lower_bound(run, key, {}, last_key_of);
    return next != run.end() && as_btree(*next).bounds().first() <= key;
  });
}

}  // namespace varve::core
