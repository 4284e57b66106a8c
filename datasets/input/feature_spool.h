#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "datasets/input/temporary.h"
#include "varve/feature.h"
#include "varve/query.h"

namespace varve::datasets {

/// Features in a temporary file, in the order in which they were added. Ids may repeat. Failures
/// throw `io`.
class FeatureSpool {
 public:
  FeatureSpool();

  /// `body` is as `put_record_body` writes it.
  void add(const Id& id, std::string_view body);
  void add(const Feature& feature);

  /// Reads from the start. No feature may be added afterwards, and no earlier range be read on.
  static Range<Feature> read(std::shared_ptr<FeatureSpool> spool);

 private:
  class Reading;

  CFile file_;
  std::string body_;  // Both are kept for their memory.
  std::string entry_;
};

}  // namespace varve::datasets
