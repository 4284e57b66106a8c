#include "spatial/write/conditional.h"

#include <fmt/core.h>

#include "spatial/feature/id_keys.h"
#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"
#include "spatial/text/merge_patch.h"

namespace varve::spatial {

void check_properties(const Id& id, std::string_view properties) {
  if (const auto fault = find_json_fault(properties)) {
    throw_invalid_argument(fmt::format("the properties of {} are not JSON: at byte {}, {}",
                                       quoted(id), fault->offset, fault->cause));
  }
  const char first = properties[properties.find_first_not_of(" \t\r\n")];
  if (first != '{' && first != 'n') {
    throw_invalid_argument(
        fmt::format("the properties of {} must be a JSON object or null, and are {}", quoted(id),
                    excerpt(properties)));
  }
}

bool ConditionalWrites::holds(const Conditional& conditional,
                              const std::optional<RecordView>& current) {
  if (conditional.kind == Conditional::Kind::put_if_absent) return !current;
  // A malformed condition is an error whether or not the feature is there.
  return passes(conditional.update.only_if, current.value_or(RecordView())) && current;
}

bool ConditionalWrites::passes(const std::string& filter, const RecordView& record) {
  if (filter.empty()) return true;
  auto known = filters_.find(filter);
  if (known == filters_.end())
    known = filters_.emplace(filter, FeatureFilter({.filter = filter}, is_geographic_)).first;
  return known->second.admits(record);
}

std::optional<std::string_view> ConditionalWrites::updated(const Conditional& conditional,
                                                           const Id& id,
                                                           const RecordView& current) {
  std::optional<Update> decided;
  if (conditional.decide) {
    decided = conditional.decide(feature_of(key_of(id), current));
    if (!decided || !passes(decided->only_if, current)) return std::nullopt;
    if (!decided->properties.empty()) check_properties(id, decided->properties);
  }
  const Update& update = decided ? *decided : conditional.update;

  const std::string edge_tree = update.geometry ? build_edge_tree(encoded(*update.geometry)) : "";
  next_body_.clear();
  put_record_body(
      next_body_,
      update.geometry ? EncodedShape{encoded(*update.geometry), edge_tree} : current.shape(), "");
  current.properties().write_json(properties_);
  if (update.properties.empty()) {
    next_body_ += properties_;
  } else {
    append_patched(next_body_, properties_, update.properties);
  }
  if (next_body_.size() > WriteBatch::max_bytes) {
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("the update would take {} past the limit of {} bytes", quoted(id),
                            WriteBatch::max_bytes));
  }
  body_.swap(next_body_);
  return body_;
}

}  // namespace varve::spatial
