#include "core/tree/sub_merges.h"

#include <algorithm>
#include <cassert>
#include <span>

namespace varve::core {
namespace {

struct Member {
  std::shared_ptr<const Component> component;
  std::size_t run;
};

/// How many of the members are chained to the first by overlaps.
std::size_t chain_length(std::span<const Member> members) {
  assert(!members.empty());
  const Bounds* reach = &members.front().component->bounds();
  std::unique_ptr<Bounds> united;
  std::size_t length = 1;
  for (; length < members.size() && reach->overlaps(members[length].component->bounds());
       ++length) {
    united = reach->united(members[length].component->bounds());
    reach = united.get();
  }
  return length;
}

}  // namespace

std::vector<SubMerge> sub_merges_of(const std::vector<Components>& runs, std::uint64_t small_size) {
  std::vector<Member> members;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (const auto& component : runs[run]) members.push_back({component, run});
  }
  std::ranges::sort(members, {}, [](const Member& member) { return place_of(member.component); });

  std::vector<SubMerge> groups;
  std::uint64_t last_size = small_size;
  for (std::span<const Member> rest = members; !rest.empty();) {
    const std::span<const Member> chain = rest.first(chain_length(rest));
    rest = rest.subspan(chain.size());
    std::uint64_t size = 0;
    for (const Member& member : chain) size += member.component->size();
    if (size >= small_size || last_size >= small_size) {
      groups.push_back({std::vector<Components>(runs.size())});
      last_size = 0;
    }
    last_size += size;
    for (const Member& member : chain) groups.back().inputs[member.run].push_back(member.component);
  }
  for (SubMerge& group : groups) std::erase(group.inputs, Components());
  return groups;
}

}  // namespace varve::core
