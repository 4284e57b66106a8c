#pragma once

#include <algorithm>
#include <memory>

#include "core/base/key.h"
#include "core/tree/component.h"

namespace varve::core {

/// The bounds of a B+-tree component: its first key and its last.
class KeyRange final : public Bounds {
 public:
  KeyRange(const Key& first, const Key& last) : first_(first), last_(last) {}

  Key first() const { return first_.view(); }
  Key last() const { return last_.view(); }

  bool overlaps(const Bounds& bounds) const override {
    const auto& other = static_cast<const KeyRange&>(bounds);
    return first() <= other.last() && other.first() <= last();
  }

  bool may_share_run(const Bounds& bounds) const override { return !overlaps(bounds); }

  std::unique_ptr<Bounds> united(const Bounds& bounds) const override {
    const auto& other = static_cast<const KeyRange&>(bounds);
    return std::make_unique<KeyRange>(std::min(first(), other.first()),
                                      std::max(last(), other.last()));
  }

  Key place() const override { return first(); }

 private:
  OwnedKey first_;
  OwnedKey last_;
};

}  // namespace varve::core
