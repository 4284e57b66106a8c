#include "spatial/results.h"

#include <algorithm>
#include <bit>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/btree/btree.h"
#include "spatial/access.h"
#include "spatial/schema.h"
#include "spatial/window_query.h"

namespace varve::spatial {
namespace {

using detail::Access;
using SharedVersion = std::shared_ptr<const core::Version>;

/// Keeps the version alive, and ends the results at the limit.
template <class T>
class Results : public detail::Source<T> {
 public:
  Results(SharedVersion version, const Query& query)
      : version_(std::move(version)), left_(query.limit.value_or(UINT64_MAX)) {}

  std::span<const T> next() final {
    if (left_ == 0) return {};
    const std::span<const T> found = find_more();
    const std::uint64_t count = std::min<std::uint64_t>(found.size(), left_);
    left_ -= count;
    return found.first(count);
  }

 protected:
  const core::Version& version() const { return *version_; }

  /// How many candidates are worth fetching at once.
  std::uint64_t fetch_size() const {
    return std::min<std::uint64_t>(left_, WindowQuery::fetch_size);
  }

 private:
  virtual std::span<const T> find_more() = 0;

  SharedVersion version_;
  std::uint64_t left_;
};

/// Every feature, or its id, from the primary tree.
template <class T>
class Scan final : public Results<T> {
 public:
  Scan(SharedVersion version, const Query& query)
      : Results<T>(std::move(version), query),
        cursor_(core::scan(this->version().tree(primary_tree))) {}

 private:
  std::span<const T> find_more() override {
    while (const std::optional<core::Entry> entry = cursor_.next()) {
      if (!entry->value) continue;
      if constexpr (std::is_same_v<T, Id>) {
        Access::assign(result_, entry->key);
      } else {
        Access::assign(result_, entry->key, Record::read(*entry->value));
      }
      return {&result_, 1};
    }
    return {};
  }

  core::BTreeCursor cursor_;
  T result_;
};

/// Ids come straight from the index, a leaf at a time; only uncertain ones wait for a fetch.
class WindowIds final : public Results<Id> {
 public:
  WindowIds(SharedVersion version, const Query& query, const Box& box)
      : Results(std::move(version), query), query_(this->version(), box, rtree::Goal::list) {}

 private:
  std::span<const Id> find_more() override {
    while (fetched_.empty()) {
      const bool is_due = query_.deferred() >= fetch_size();
      const rtree::LeafMatch* const match = is_due ? nullptr : query_.search().next();
      if (match == nullptr) {
        if (query_.deferred() == 0) return {};
        fetched_ = query_.fetch();
        continue;
      }
      if (match->uncertain != 0) query_.defer(*match, match->uncertain);
      if (match->certain != 0) return ids_of(match->leaf, match->certain);
    }
    Access::assign(fetched_id_, fetched_.front().key);
    fetched_ = fetched_.subspan(1);
    return {&fetched_id_, 1};
  }

  std::span<const Id> ids_of(const rtree::Leaf& leaf, std::uint32_t slots) {
    std::size_t count = 0;
    if (leaf.has_tails()) {
      tailed_ids_.resize(rtree::leaf_capacity);
      rtree::for_each_slot(
          slots, [&](std::size_t slot) { Access::assign(tailed_ids_[count++], leaf.id(slot)); });
      return {tailed_ids_.data(), count};
    }
    const std::uint64_t* const heads = leaf.heads();
    if (slots == UINT32_MAX) {
      for (; count < rtree::leaf_capacity; ++count)
        Access::assign_head(plain_ids_[count], heads[count]);
    } else {
      rtree::for_each_slot(
          slots, [&](std::size_t slot) { Access::assign_head(plain_ids_[count++], heads[slot]); });
    }
    return {plain_ids_.data(), count};
  }

  WindowQuery query_;
  rtree::Column<Id> plain_ids_;  // These never have a tail, so each costs one store.
  std::vector<Id> tailed_ids_;
  std::span<const core::Lookup> fetched_;
  Id fetched_id_;
};

class WindowFeatures final : public Results<Feature> {
 public:
  WindowFeatures(SharedVersion version, const Query& query, const Box& box)
      : Results(std::move(version), query), query_(this->version(), box, rtree::Goal::list) {}

 private:
  std::span<const Feature> find_more() override {
    while (fetched_.empty()) {
      while (query_.deferred() < fetch_size()) {
        const rtree::LeafMatch* const match = query_.search().next();
        if (match == nullptr) break;
        query_.defer(*match, match->certain | match->uncertain);
      }
      if (query_.deferred() == 0) return {};
      fetched_ = query_.fetch();
    }
    const core::Lookup& found = fetched_.front();
    Access::assign(feature_, found.key, Record::read(found.value.value_or("")));
    fetched_ = fetched_.subspan(1);
    return {&feature_, 1};
  }

  WindowQuery query_;
  std::span<const core::Lookup> fetched_;
  Feature feature_;
};

template <class T, class Windowed>
Range<T> range_of(SharedVersion version, const Query& query) {
  if (query.window)
    return Range<T>(std::make_unique<Windowed>(std::move(version), query, *query.window));
  return Range<T>(std::make_unique<Scan<T>>(std::move(version), query));
}

}  // namespace

std::uint64_t count_matches(const core::Version& version, const Query& query) {
  const std::uint64_t limit = query.limit.value_or(UINT64_MAX);
  if (!query.window) return std::min(Tally::read(version.state()).features, limit);
  WindowQuery window(version, *query.window, rtree::Goal::count);
  std::uint64_t refined = 0;
  while (const rtree::LeafMatch* const match = window.search().next()) {
    window.defer(*match, match->uncertain);
    if (window.deferred() >= WindowQuery::fetch_size) refined += window.fetch().size();
    if (refined >= limit) return limit;
  }
  return std::min(refined + window.fetch().size() + window.search().counted(), limit);
}

Range<Id> matching_ids(SharedVersion version, const Query& query) {
  return range_of<Id, WindowIds>(std::move(version), query);
}

Range<Feature> matching_features(SharedVersion version, const Query& query) {
  return range_of<Feature, WindowFeatures>(std::move(version), query);
}

}  // namespace varve::spatial
