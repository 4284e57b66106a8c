#include <fmt/core.h>

#include "core/btree/bloom_filter.h"
#include "core/btree/btree_component.h"

namespace varve::core {

void BTreeComponent::verify() const {
  Component::verify();
  std::optional<Key> last;
  Leaf last_page;  // It may own the bytes of `last`.
  std::uint64_t entries = 0;
  for (std::uint64_t position = 0; position < leaves(); ++position) {
    const auto require = [&](bool holds, std::string_view fault) {
      if (!holds)
        throw_damaged(file_->path(), fmt::format("leaf {} {}", blocks().first + position, fault));
    };
    const Leaf page = leaf(position);
    require(page[0].key == fence(position) && position_of(page[0].key) == position,
            "is not where the inner nodes say");
    require(page.size() == sums({position, 1}).entries, "has more or fewer entries than it should");
    for (std::size_t i = 0; i < page.size(); ++i) {
      const Lookup lookup(page[i].key);
      require(last < lookup.key, "has keys out of order");
      require(file_->value<BloomBlock>(filter_block(lookup)).may_contain(lookup.hash),
              "has a key that the filter lacks");
      last = lookup.key;
    }
    last_page = page;
    entries += page.size();
    pass(position);
  }
  require_entries(entries);
  for (const LeafGroup& group : groups()) {
    const std::span<const LeafSums> before = sums_before_leaves(group);
    if (before.back().entries - before.front().entries != group.entries)
      throw_damaged(file_->path(), "a group has more or fewer entries than it should");
  }
}

}  // namespace varve::core
