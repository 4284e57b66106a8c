#include "spatial/join/join_results.h"

#include <algorithm>
#include <array>
#include <type_traits>
#include <utility>

#include "spatial/feature/access.h"
#include "spatial/join/join.h"

namespace varve::spatial {
namespace {

/// Feeds a `Range` of pairs or counts, and keeps the version alive for it.
template <class T>
class JoinResults final : public detail::Source<T> {
 public:
  JoinResults(std::shared_ptr<const core::Version> version, JoinInput input,
              const JoinOptions& options)
      : version_(std::move(version)),
        join_(*version_, std::move(input), options),
        left_(options.limit.value_or(UINT64_MAX)) {}

  std::span<const T> next() override {
    // A join that has thrown cannot go on, so nothing is left unless this call returns.
    const std::uint64_t left = std::exchange(left_, 0);
    if (left > 0 && given_ == found_.size()) {
      given_ = 0;
      found_ = {};
      if constexpr (gives_pairs) {
        found_ = join_.next_matches();
      } else {
        found_ = join_.next_counts();
      }
    }
    const std::size_t count = std::min({left, found_.size() - given_, results_.size()});
    for (std::size_t i = 0; i < count; ++i, ++given_) assign(results_[i], found_[given_]);
    left_ = left - count;
    return std::span(results_).first(count);
  }

 private:
  static constexpr bool gives_pairs = std::is_same_v<T, JoinPair>;

  void assign(JoinPair& pair, const JoinMatch& match) const {
    pair.input = join_.position_of(match.input);
    pair.feature = join_.feature(match.input);
    pair.distance.reset();
    if (!match.is_found) return pair.id.reset();
    assign_id(pair.id ? *pair.id : pair.id.emplace(), match.id);
    if (join_.has_distances()) pair.distance = match.distance;
  }

  void assign(JoinCount& result, std::uint64_t count) const {
    result = {join_.position_of(given_), join_.feature(given_), count};
  }

  std::shared_ptr<const core::Version> version_;
  Join join_;
  std::uint64_t left_;
  std::span<const std::conditional_t<gives_pairs, JoinMatch, std::uint64_t>> found_;
  std::size_t given_ = 0;  // Of `found_`.
  std::array<T, 64> results_;
};

}  // namespace

Range<JoinPair> joined_pairs(std::shared_ptr<const core::Version> version, JoinInput input,
                             const JoinOptions& options) {
  return Range<JoinPair>(
      std::make_unique<JoinResults<JoinPair>>(std::move(version), std::move(input), options));
}

Range<JoinCount> joined_counts(std::shared_ptr<const core::Version> version, JoinInput input,
                               const JoinOptions& options) {
  return Range<JoinCount>(
      std::make_unique<JoinResults<JoinCount>>(std::move(version), std::move(input), options));
}

}  // namespace varve::spatial
