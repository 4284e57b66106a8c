#include "spatial/query/results.h"

#include <algorithm>
#include <bit>
#include <type_traits>
#include <utility>
#include <vector>

#include "spatial/feature/access.h"
#include "spatial/query/near_source.h"
#include "spatial/query/scan_source.h"
#include "spatial/query/window_source.h"

namespace varve::spatial {
namespace {

using detail::Access;
using SharedVersion = std::shared_ptr<const core::Version>;

/// Keeps the version alive, and ends the results at the limit.
template <class T>
class Results : public detail::Source<T> {
 public:
  Results(SharedVersion version, const Query& query)
      : version_(std::move(version)), left_(limit_of(query)) {}

  std::span<const T> next() final {
    if (left_ == 0) return {};
    const std::span<const T> found = find_more();
    const std::uint64_t count = std::min<std::uint64_t>(found.size(), left_);
    left_ -= count;
    return found.first(count);
  }

  virtual Explanation explanation() const = 0;

 protected:
  const core::Version& version() const { return *version_; }

  std::uint64_t wanted() const { return left_; }

 private:
  virtual std::span<const T> find_more() = 0;

  SharedVersion version_;
  std::uint64_t left_;
};

void assign(Id& id, const Hit& hit) { Access::assign(id, hit.id); }

void assign(Feature& feature, const Hit& hit) {
  Access::assign(feature, hit.id, Record::read(hit.record), hit.distance);
}

template <class T>
constexpr Answer answer_of = std::is_same_v<T, Id> ? Answer::ids : Answer::features;

/// Of a query that gives its hits one by one, in its own order.
template <class T, class OrderedQuery>
class OrderedResults final : public Results<T> {
 public:
  OrderedResults(SharedVersion version, const Query& query)
      : Results<T>(std::move(version), query), query_(this->version(), query, answer_of<T>) {}

  Explanation explanation() const override { return query_.explanation(); }

 private:
  std::span<const T> find_more() override {
    const std::optional<Hit> hit = query_.next();
    if (!hit) return {};
    assign(result_, *hit);
    return {&result_, 1};
  }

  OrderedQuery query_;
  T result_;
};

/// Turns the slots of a leaf into ids.
class LeafIds {
 public:
  std::span<const Id> operator()(const rtree::Leaf& leaf, std::uint32_t slots) {
    std::size_t count = 0;
    if (leaf.has_tails()) {
      tailed_.resize(rtree::leaf_capacity);
      rtree::for_each_slot(
          slots, [&](std::size_t slot) { Access::assign(tailed_[count++], leaf.id(slot)); });
      return {tailed_.data(), count};
    }
    const std::uint64_t* const heads = leaf.heads();
    if (slots == UINT32_MAX) {
      for (; count < rtree::leaf_capacity; ++count)
        Access::assign_head(plain_[count], heads[count]);
    } else {
      rtree::for_each_slot(
          slots, [&](std::size_t slot) { Access::assign_head(plain_[count++], heads[slot]); });
    }
    return {plain_.data(), count};
  }

 private:
  rtree::Column<Id> plain_;  // These never have a tail, so each costs one store.
  std::vector<Id> tailed_;
};

/// Ids that need no fetch come straight from the index, a leaf at a time.
template <class T>
class WindowResults final : public Results<T> {
 public:
  WindowResults(SharedVersion version, const Query& query)
      : Results<T>(std::move(version), query), query_(this->version(), query, answer_of<T>) {}

  Explanation explanation() const override { return query_.explanation(); }

 private:
  static constexpr bool gives_ids = std::is_same_v<T, Id>;

  std::span<const T> find_more() override {
    while (fetched_.empty()) {
      const rtree::LeafMatch* const match =
          query_.may_defer_more(this->wanted()) ? query_.search() : nullptr;
      if (match == nullptr && query_.deferred() == 0) return {};
      if (match == nullptr) fetched_ = query_.fetch();
      if constexpr (gives_ids) {
        if (match != nullptr && match->certain != 0) return leaf_ids_(match->leaf, match->certain);
      }
    }
    assign(result_, {fetched_.front().id, fetched_.front().record});
    fetched_ = fetched_.subspan(1);
    return {&result_, 1};
  }

  WindowQuery query_;
  std::conditional_t<gives_ids, LeafIds, std::nullptr_t> leaf_ids_;
  std::span<const Fetcher::Fetched> fetched_;
  T result_;
};

template <class T>
std::unique_ptr<Results<T>> results_of(SharedVersion version, const Query& query) {
  if (query.near) return std::make_unique<OrderedResults<T, NearQuery>>(std::move(version), query);
  if (is_spatial(query)) return std::make_unique<WindowResults<T>>(std::move(version), query);
  return std::make_unique<OrderedResults<T, ScanQuery>>(std::move(version), query);
}

template <class T>
Explanation explanation_of(SharedVersion version, const Query& query) {
  const std::unique_ptr<Results<T>> results = results_of<T>(std::move(version), query);
  std::uint64_t matches = 0;
  while (const std::size_t more = results->next().size()) matches += more;
  Explanation explanation = results->explanation();
  explanation.matches = matches;
  return explanation;
}

std::uint64_t count(WindowQuery& query, std::uint64_t limit) {
  std::uint64_t matches = 0;
  while (matches < limit) {
    if (const rtree::LeafMatch* const match =
            query.may_defer_more(UINT64_MAX) ? query.search() : nullptr) {
      matches += static_cast<std::uint64_t>(std::popcount(match->certain));
    } else if (query.deferred() > 0) {
      matches += query.fetch().size();
    } else {
      return std::min(matches + query.counted(), limit);
    }
  }
  return limit;
}

template <class OrderedQuery>
std::uint64_t count(OrderedQuery& query, std::uint64_t limit) {
  std::uint64_t matches = 0;
  while (matches < limit && query.next()) ++matches;
  return matches;
}

/// Calls `report` with the count, and with a function that explains it.
template <class Report>
auto count_and(const core::Version& version, const Query& query, const Report& report) {
  const std::uint64_t limit = limit_of(query);
  if (query.near) {
    NearQuery near(version, query, Answer::count);
    return report(count(near, limit), [&] { return near.explanation(); });
  }
  if (is_spatial(query)) {
    WindowQuery window(version, query, Answer::count);
    return report(count(window, limit), [&] { return window.explanation(); });
  }
  const std::optional<std::uint64_t> features = StoreCounters::read(version.state()).features;
  if (features && !Plan(Schema::of(version.layout()), query).is_filtered()) {
    return report(std::min(*features, limit), [] { return Explanation(); });
  }
  ScanQuery scan(version, query);
  return report(count(scan, limit), [&] { return scan.explanation(); });
}

}  // namespace

std::uint64_t count_matches(const core::Version& version, const Query& query) {
  return count_and(version, query,
                   [](std::uint64_t matches, const auto& /*explain*/) { return matches; });
}

Range<Id> matching_ids(SharedVersion version, const Query& query) {
  return Range<Id>(results_of<Id>(std::move(version), query));
}

Range<Feature> matching_features(SharedVersion version, const Query& query) {
  return Range<Feature>(results_of<Feature>(std::move(version), query));
}

Explanation explain(SharedVersion version, const Query& query, Answer answer) {
  if (answer == Answer::ids) return explanation_of<Id>(std::move(version), query);
  if (answer == Answer::features) return explanation_of<Feature>(std::move(version), query);
  return count_and(*version, query, [](std::uint64_t matches, const auto& explain_count) {
    Explanation explanation = explain_count();
    explanation.matches = matches;
    return explanation;
  });
}

}  // namespace varve::spatial
