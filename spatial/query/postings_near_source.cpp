#include "spatial/query/postings_near_source.h"

#include "rtree/entry/boxes.h"

namespace varve::spatial {

PostingsNearSource::PostingsNearSource(const core::Version& version, const Plan& plan,
                                       const Query& query)
    : plan_(plan),
      refiner_(query, plan.is_geographic()),
      runs_(version),
      releaser_(version.layout()),
      groups_(runs_.groups()) {
  for (const core::Components* const run : runs_.all()) work_.components += run->size();
  for (std::uint32_t number = 0; number < groups_.size(); ++number)
    offer(groups_[number].postings().bounds(), {.group = number});
}

void PostingsNearSource::offer(const Box& box, const Item& item) {
  if (box.west > box.east) return;
  const double distance = refiner_.at_least(box);
  if (distance <= refiner_.reach()) frontier_.push(distance, item);
}

void PostingsNearSource::open_group(std::uint32_t number) {
  TaggedGroup& group = groups_[number];
  const Postings postings = group.select(plan_.tags());
  ++work_.nodes;
  work_.postings += postings.size();
  if (postings.empty()) return;
  const CellGrid grid = group.postings().grid();
  for (const Posting& posting : postings) {
    const std::uint16_t cell = group.postings().cell(posting.position);
    if (cell != CellGrid::nowhere) offer(grid.box_of(cell), {number, posting, Item::Box::of_cell});
  }
}

bool PostingsNearSource::next(const Demand& /*demand*/, Candidates& found) {
  if (!frontier_.horizon()) return false;
  const Item item = frontier_.pop();
  if (item.box == Item::Box::of_group) {
    open_group(item.group);
    return true;
  }
  TaggedGroup& group = groups_[item.group];
  releaser_.before_lookups();
  if (item.box == Item::Box::of_record) {
    found.listed = group.read_live({&item.posting, 1});
    releaser_.after_lookups(found.listed);
    return true;
  }
  const Candidate candidate = group.read(item.posting);
  releaser_.after_lookups({&candidate, 1});
  ++work_.fetched;
  offer(candidate.record.bounds().value_or(rtree::no_box),
        {item.group, item.posting, Item::Box::of_record});
  return true;
}

}  // namespace varve::spatial
