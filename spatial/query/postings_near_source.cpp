#include "spatial/query/postings_near_source.h"

#include "rtree/entry/boxes.h"

namespace varve::spatial {

PostingsNearSource::PostingsNearSource(const core::Version& version, const Plan& plan,
                                       const Query& query)
    : plan_(plan),
      refiner_(query, plan.is_geographic()),
      runs_(version),
      releaser_(version.layout()) {
  const auto runs = runs_.all();
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (const auto& component : *runs[run]) {
      ++work_.components;
      for (const core::LeafGroup& group : core::as_btree(component).groups()) {
        const Item item{.group = static_cast<std::uint32_t>(groups_.size())};
        groups_.emplace_back(runs.first(run), core::as_btree(component), group);
        offer(groups_.back().postings().bounds(), item);
      }
    }
  }
}

void PostingsNearSource::offer(const Box& box, const Item& item) {
  if (box.west > box.east) return;
  const double distance = refiner_.metric().at_least(box);
  if (distance <= refiner_.radius()) frontier_.push(distance, item);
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
  listed_ = {group.read(item.posting)};
  releaser_.after_lookups(listed_);
  if (item.box == Item::Box::of_cell) {
    ++work_.fetched;
    offer(listed_.front().record.bounds().value_or(rtree::no_box),
          {item.group, item.posting, Item::Box::of_record});
    return true;
  }
  group.drop_shadowed(listed_);
  found.listed = listed_;
  return true;
}

}  // namespace varve::spatial
