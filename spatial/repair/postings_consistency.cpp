#include "spatial/repair/postings_consistency.h"

#include <fmt/format.h>

#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/btree/group_reader.h"
#include "rtree/entry/boxes.h"
#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/postings/group_postings.h"

namespace varve::spatial {
namespace {

/// The postings of each record of a group, in the order of names.
class UsesByRecord {
 public:
  UsesByRecord(const GroupPostings& postings, std::uint32_t entries) : uses_(entries) {
    postings.for_each_use(
        [&](const GroupPostings::Use& use) { uses_[use.position].push_back(use); });
    for (const Posting& posting : postings.unindexed()) unindexed_.insert(posting.position);
  }

  bool agree_with(const Properties& properties, std::uint16_t position) const {
    if (unindexed_.contains(position)) return uses_[position].empty();
    std::map<std::string, std::string_view, std::less<>> values;
    std::string scratch;
    properties.for_each_member([&](const Member& member) {
      if (const auto name = text_of(member.name(), scratch)) values.emplace(*name, member.value());
    });
    std::erase_if(values, [](const auto& member) { return member.second == "null"; });
    for (const GroupPostings::Use& use : uses_[position]) {
      const auto found = values.find(text_of(use.name, scratch).value_or(""));
      if (found == values.end() || use.fingerprint != fingerprint_of_token(found->second) ||
          (!use.value.empty() && use.value != found->second))
        return false;
      values.erase(found);
    }
    return values.empty();
  }

 private:
  std::vector<std::vector<GroupPostings::Use>> uses_;
  std::set<std::uint16_t> unindexed_;
};

bool is_in_its_cell(const RecordView& record, const GroupPostings& postings,
                    std::uint16_t position) {
  const std::optional<Box> bounds = record.bounds();
  const std::uint16_t cell = postings.cell(position);
  if (!bounds || cell == CellGrid::nowhere) return !bounds && cell == CellGrid::nowhere;
  return rtree::covers(postings.grid().box_of(cell), *bounds) &&
         rtree::covers(postings.bounds(), *bounds);
}

}  // namespace

void verify_groups(const core::BTreeComponent& component) {
  for (const core::LeafGroup& group : component.groups()) {
    if (group.summary.size() == 0) continue;
    const GroupPostings postings(group);
    const UsesByRecord uses(postings, group.entries);
    core::GroupReader entries(component, group);
    const auto [begin, end] = entries.positions();
    for (std::uint32_t i = begin; i < end; ++i) {
      const core::Entry entry = entries[i];
      const RecordView record = entry.value ? RecordView(entry) : RecordView();
      const auto position = static_cast<std::uint16_t>(i);
      if (uses.agree_with(record.properties(), position) &&
          is_in_its_cell(record, postings, position))
        continue;
      core::throw_damaged(component.file().path(),
                          fmt::format("its postings are wrong about {}", quoted(id_of(entry.key))));
    }
    component.pass(group);
  }
}

}  // namespace varve::spatial
