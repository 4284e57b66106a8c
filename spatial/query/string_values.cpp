#include "spatial/query/string_values.h"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include "core/base/process.h"
#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/query/tagged_runs.h"
#include "spatial/schema/schema.h"

namespace varve::spatial {
namespace {

/// An integer or other text may have come as a JSON number. The ids between those have a prefix.
bool has_only_prefixed_ids(const TaggedGroup& group) {
  const Id least = numbered_id(IdFamily::node, INT64_MIN);
  return group.first_key() >= key_of(least) && is_numbered(group.last_key());
}

bool has_only_string_values(TaggedGroup& group, const std::string& key) {
  bool are_strings = true;
  group.postings().for_each_term(key, [&](std::string_view value, std::uint64_t /*records*/) {
    are_strings = are_strings && value.starts_with('"');
  });
  if (!are_strings) return false;
  const Postings others =
      group.select({.key = key, .holds = [](std::string_view) { return false; }});
  return std::ranges::all_of(others, [&](const Posting& posting) {
    const std::string_view value = group.read(posting).record.properties().find(key);
    return value.empty() || value.starts_with('"');
  });
}

}  // namespace

bool has_only_strings(const core::Version& version, std::span<const std::string> keys) {
  if (!has_postings(version.layout())) return false;
  const TaggedRuns runs(version);
  std::vector<TaggedGroup> groups = runs.groups();
  if (!std::ranges::all_of(groups, has_only_prefixed_ids)) return false;
  std::atomic<bool> are_strings = true;
  core::run_in_parallel(groups.size(), [&](std::size_t /*worker*/, std::size_t at) {
    for (const std::string& key : keys) {
      if (are_strings && !has_only_string_values(groups[at], key)) are_strings = false;
    }
    groups[at].pass();
  });
  return are_strings;
}

}  // namespace varve::spatial
