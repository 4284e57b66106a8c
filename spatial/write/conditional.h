#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "spatial/feature/access.h"
#include "spatial/query/feature_filter.h"

namespace varve::spatial {

/// Throws `invalid_argument` unless the text is a JSON object or `null`.
void check_properties(const Id& id, std::string_view properties);

/// Decides the conditional operations of one batch, each by the feature as it is at that point.
class ConditionalWrites {
 public:
  explicit ConditionalWrites(bool is_geographic) : is_geographic_(is_geographic) {}

  /// Whether a put, an erase or an update is to be applied.
  bool holds(const Conditional& conditional, const std::optional<RecordView>& current);

  /// The record body after an update, or nothing if its function declines. It is valid until the
  /// next call has returned one.
  std::optional<std::string_view> updated(const Conditional& conditional, const Id& id,
                                          const RecordView& current);

 private:
  bool passes(const std::string& filter, const RecordView& record);

  bool is_geographic_;
  std::map<std::string, FeatureFilter, std::less<>> filters_;
  std::string body_;
  std::string next_body_;  // Both are kept for their memory.
  std::string properties_;
};

}  // namespace varve::spatial
