#include "datasets/osm/updates/version_rules.h"

#include <algorithm>

namespace varve::datasets {
namespace {

/// In an extract, an object with no version and no tags may be a stub, as from Overpass's
/// `out skel`. A stub must not replace a tagged object.
bool supersedes_without_version(const osmium::OSMObject& object, const ObjectState& stored,
                                const FileRules& rules) {
  return rules.kind != FileRules::Kind::extract || !object.tags().empty() || !stored.has_tags;
}

bool supersedes_equal_version(const osmium::OSMObject& object, ObjectState& stored,
                              const FileRules& rules) {
  if (rules.kind == FileRules::Kind::early_diff) return false;
  if (stored.is_deleted) return object.visible();
  if (rules.kind == FileRules::Kind::edit) return true;
  if (object.visible()) {
    if (rules.adds_holders && stored.holders < ObjectState::max_holders) ++stored.holders;
    return rules.replaces_equal_versions;  // Converters give every object version 1.
  }
  const std::uint8_t holders = std::min(stored.holders, rules.extracts);
  if (holders <= 1) return true;
  stored.holders = static_cast<std::uint8_t>(holders - 1);
  return false;
}

}  // namespace

bool supersedes(const osmium::OSMObject& object, std::optional<ObjectState>& state,
                const FileRules& rules) {
  if (!state || object.version() > state->version) {
    state = {.version = object.version()};
    if (rules.kind == FileRules::Kind::early_diff) state->holders = 0;
  } else if (object.version() == 0) {
    if (!supersedes_without_version(object, *state, rules)) return false;
  } else if (object.version() < state->version ||
             !supersedes_equal_version(object, *state, rules)) {
    return false;
  }
  state->is_deleted = !object.visible();
  state->has_tags = !object.tags().empty();
  if (state->is_deleted) state->holders = 1;
  return true;
}

}  // namespace varve::datasets
