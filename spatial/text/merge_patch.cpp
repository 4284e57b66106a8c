#include "spatial/text/merge_patch.h"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "spatial/text/json_member.h"

namespace varve::spatial {
namespace {

struct PatchMember {
  Member member;
  bool is_applied = false;
};

std::string_view from_first_token(std::string_view json) {
  return json.substr(std::min(json.find_first_not_of(" \t\r\n"), json.size()));
}

std::string name_of(const Member& member) {
  std::string scratch;
  return std::string(text_of(member.name(), scratch).value_or(member.name()));
}

}  // namespace

void append_patched(std::string& out, std::string_view target, std::string_view patch) {
  target = from_first_token(target);
  patch = from_first_token(patch);
  if (!patch.starts_with('{')) {
    out += patch;
    return;
  }
  std::vector<PatchMember> changes;
  std::map<std::string, std::size_t> by_name;
  Member member;
  for (std::string_view rest = members_in(patch); take_member(rest, member);) {
    const auto [at, is_new] = by_name.emplace(name_of(member), changes.size());
    if (is_new) changes.emplace_back();
    changes[at->second].member = member;
  }

  out += '{';
  const std::size_t start = out.size();
  const auto append_prefix = [&](const Member& one) {
    out.append(out.size() > start ? "," : "").append(one.prefix);
  };
  // Of a name that the target repeats, only the first is left.
  const auto apply = [&](PatchMember& change, const Member& old) {
    if (std::exchange(change.is_applied, true) || change.member.value() == "null") return;
    append_prefix(old);
    append_patched(out, old.suffix, change.member.value());
  };
  for (std::string_view rest = members_in(target.starts_with('{') ? target : "{}");
       take_member(rest, member);) {
    if (const auto found = by_name.find(name_of(member)); found != by_name.end()) {
      apply(changes[found->second], member);
    } else {
      append_prefix(member);
      out += member.suffix;
    }
  }
  for (PatchMember& change : changes) apply(change, {change.member.prefix, {}});
  out += '}';
}

}  // namespace varve::spatial
