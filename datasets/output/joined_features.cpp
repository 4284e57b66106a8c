#include "datasets/output/joined_features.h"

#include <utility>

#include "datasets/text/json_output.h"
#include "spatial/feature/access.h"

namespace varve::datasets::output {
namespace {

constexpr std::size_t max_input_keys = 100'000;

std::string key_text_of(const spatial::Member& member, std::string& scratch) {
  return std::string(spatial::text_of(member.name(), scratch).value_or(member.name()));
}

}  // namespace

class JoinedFeatures::Reading final : public detail::Source<Feature> {
 public:
  explicit Reading(const JoinedFeatures& joined)
      : joined_(joined),
        pairs_(joined.snapshot_.join(FeatureSpool::read(joined.input_), joined.options_)) {}

  std::span<const Feature> next() override {
    if (at_ == pairs_.end()) {
      at_ = pairs_.begin();
    } else {
      ++at_;
    }
    if (at_ == pairs_.end()) return {};
    const Feature& input = *at_->feature;
    if (!at_->id) return {&input, 1};

    record_.clear();
    spatial::put_record(record_, 0, input.id().is_json_number(), "");
    spatial::put_record_body(record_, {spatial::encoded(input.geometry())}, "{");
    spatial::Properties(input.properties()).for_each_member([&](const spatial::Member& member) {
      record_.append(member.name()).append(":").append(member.value()) += ',';
    });
    append_match(*at_->id);
    spatial::assign_feature(feature_, spatial::key_of(input.id()),
                            spatial::RecordView(core::Entry{{}, record_}), at_->distance);
    return {&feature_, 1};
  }

 private:
  void append_match(const Id& id) {
    if (match_id_ != id) write_match(id);
    record_ += match_members_;
  }

  /// A run of inputs often has one match, which may be large.
  void write_match(const Id& id) {
    match_id_ = id;
    const Feature match = joined_.snapshot_.get(id).value_or(Feature());
    std::string& out = match_members_;
    out.clear();
    append_json_string(out, joined_.id_key_);
    out += ':';
    if (match.id().is_json_number()) {
      out += id.to_string();
    } else {
      append_json_string(out, id.to_string());
    }

    std::string chosen(match.properties());
    if (const auto& columns = joined_.options_.columns)
      spatial::Properties(match.properties()).write_json(chosen, *columns);
    const spatial::Properties properties(chosen);
    properties.for_each_member([&](const spatial::Member& member) {
      out += ',';
      append_json_string(out, free_name(key_text_of(member, scratch_), properties));
      out.append(":").append(member.value());
    });
    out += '}';
  }

  std::string free_name(std::string key, const spatial::Properties& own) const {
    const auto is_taken = [&] { return key == joined_.id_key_ || joined_.is_key_of_input(key); };
    const auto is_own = [&](const spatial::Member& other) {
      return spatial::spells(other.name(), key);
    };
    if (!is_taken()) return key;
    do {
      key.insert(0, "match_");
    } while (is_taken() || own.any_member(is_own));
    return key;
  }

  const JoinedFeatures& joined_;
  Range<JoinPair> pairs_;
  Range<JoinPair>::iterator at_;
  std::optional<Id> match_id_;
  std::string match_members_;  // Of that match, with the closing brace.
  std::string record_;
  std::string scratch_;
  Feature feature_;
};

JoinedFeatures::JoinedFeatures(Snapshot snapshot, Range<Feature> input, const JoinOptions& options)
    : snapshot_(std::move(snapshot)), options_(options) {
  std::string scratch;
  for (const Feature& feature : input) {
    input_->add(feature);
    spatial::Properties(feature.properties()).for_each_member([&](const spatial::Member& member) {
      std::string key = key_text_of(member, scratch);
      has_too_many_keys_ = keys_.size() >= max_input_keys;
      if (!has_too_many_keys_ || key.starts_with("match_")) keys_.insert(std::move(key));
    });
    if (options.on_progress) options.on_progress(0);
  }
  while (keys_.contains(id_key_)) id_key_.insert(0, "match_");
}

Range<Feature> JoinedFeatures::read() const {
  return Range<Feature>(std::make_unique<Reading>(*this));
}

}  // namespace varve::datasets::output
