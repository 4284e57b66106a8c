#pragma once

#include <memory>
#include <string>
#include <unordered_set>

#include "datasets/input/feature_spool.h"
#include "varve/snapshot.h"

namespace varve::datasets::output {

/// The features of a join's input, each with the id and the properties of a match. They can be read
/// several times.
class JoinedFeatures {
 public:
  /// Reads all of the input, since a name of a match's property depends on the keys of every input.
  /// The options must outlive this object.
  JoinedFeatures(Snapshot snapshot, Range<Feature> input, const JoinOptions& options);

  /// Runs the join. This object must outlive the range.
  Range<Feature> read() const;

  /// The name of the property that has the match's id.
  const std::string& id_key() const { return id_key_; }

 private:
  class Reading;

  bool is_key_of_input(const std::string& key) const {
    return has_too_many_keys_ ? !key.starts_with("match_") || keys_.contains(key)
                              : keys_.contains(key);
  }

  Snapshot snapshot_;
  const JoinOptions& options_;
  std::shared_ptr<FeatureSpool> input_ = std::make_shared<FeatureSpool>();
  std::unordered_set<std::string> keys_;
  bool has_too_many_keys_ = false;  // Any name without the prefix is then taken to clash.
  std::string id_key_ = "match_id";
};

}  // namespace varve::datasets::output
