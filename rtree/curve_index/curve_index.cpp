#include "rtree/curve_index/curve_index.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/btree/btree_kind.h"

namespace varve::rtree {
namespace {

constexpr std::string_view curve_origin = "a curve index";

/// A key's head has the box's size class in its top bits, followed by the high bits of the rank.
/// The key's tail is the feature's id: the id's head, and then the id's tail.
constexpr int size_bits = std::countr_zero(Comparator::range_alignment);
constexpr int size_shift = 64 - size_bits;

/// Returns a box's size class. A box of class s spans fewer than 4^s cells each way. Finer classes
/// would mean more ranges to scan.
std::uint64_t size_of(const CellBox& box) {
  return static_cast<std::uint64_t>(
             33 - std::countl_zero(std::max(box.east - box.west, box.north - box.south))) /
         2;
}

std::uint64_t head_of(std::uint64_t size, std::uint64_t rank) {
  return size << size_shift | rank >> size_bits;
}

CellBox widened(const CellBox& box, std::uint64_t size) {
  const auto reach = static_cast<std::uint32_t>((std::uint64_t{1} << 2 * size) - 1);
  return {box.west - std::min(box.west, reach), box.south - std::min(box.south, reach),
          box.east + std::min(UINT32_MAX - box.east, reach),
          box.north + std::min(UINT32_MAX - box.north, reach)};
}

core::Key id_in(const core::Key& key) {
  core::Decoder tail(key.tail, curve_origin);
  return {tail.fixed<std::uint64_t>(), tail.rest()};
}

Box box_in(std::string_view value) {
  core::Decoder in(value, curve_origin);
  const auto [x, y] = in.fixed<std::array<double, 2>>();
  return in.done() ? Box{x, y, x, y} : Box{x, y, in.fixed<double>(), in.fixed<double>()};
}

}  // namespace

std::shared_ptr<const core::TreeKind> curve_index_kind(bool is_partitioned,
                                                       const core::MergeFilter& merge_filter) {
  core::BTreeTraits traits{.is_partitioned = is_partitioned};
  if (merge_filter) {
    traits.merge_filter = [merge_filter](const core::Layout& layout,
                                         std::span<const core::Key> keys) {
      std::vector<core::Key> ids(keys.size());
      std::ranges::transform(keys, ids.begin(), id_in);
      return merge_filter(layout, ids);
    };
  }
  return core::btree_kind(std::move(traits));
}

void put_curve_entry(std::string& section, const Comparator& comparator, const Entry& entry) {
  const std::string id = std::string(core::bytes_of_value(entry.id.head)).append(entry.id.tail);
  const core::Key key{head_of(size_of(comparator.cells(entry.box)), comparator.rank(entry.box)),
                      id};
  const std::string_view box =
      core::bytes_of_value(entry.box).substr(0, (is_point(entry.box) ? 2 : 4) * sizeof(double));
  core::put_entry(section, {key, entry.negative ? std::nullopt : std::optional(box)});
}

CurveSearch::CurveSearch(const core::TreeView& index, const Comparator& comparator,
                         const Window& window, Region* region)
    : index_(index), window_(window), region_(region) {
  for (const std::uint64_t size : sizes_in_use()) {
    for (std::size_t part = 0; part < window.parts().size(); ++part) {
      for (const auto& [first, last] :
           comparator.ranges(widened(comparator.cells(window.parts()[part]), size))) {
        stretches_.push_back({{head_of(size, first), head_of(size, last)}, part});
      }
    }
  }
  std::ranges::reverse(stretches_);
}

std::vector<std::uint64_t> CurveSearch::sizes_in_use() const {
  std::vector<std::uint64_t> sizes;
  while (const auto entry =
             core::scan(index_, {head_of(sizes.empty() ? 0 : sizes.back() + 1, 0)}).next()) {
    sizes.push_back(entry->key.head >> size_shift);
    if (sizes.back() > size_of({0, 0, UINT32_MAX, 0}))
      core::throw_damaged(curve_origin, "a box is larger than the grid");
  }
  return sizes;
}

std::size_t CurveSearch::fill_leaf() {
  const RankRange heads = stretches_.back().heads;
  if (!cursor_) cursor_ = core::scan(index_, {heads.first});
  std::size_t filled = 0;
  while (filled < leaf_capacity) {
    const std::optional<core::Entry> entry = cursor_->next();
    if (!entry || entry->key.head > heads.last) break;
    ++visits_.entries;
    if (!entry->value) continue;
    const auto edges = std::bit_cast<std::array<double, 4>>(box_in(*entry->value));
    for (std::size_t edge = 0; edge < edges.size(); ++edge)
      coordinates_[edge][filled] = edges[edge];
    const core::Key id = id_in(entry->key);
    heads_[filled] = id.head;
    tails_[filled++] = id.tail;
  }
  if (filled == leaf_capacity) return filled;

  const std::vector<core::RunCursor>& runs = cursor_->runs();
  for (const core::RunCursor& run : runs) visits_.nodes += run.leaves_read();
  visits_.components = runs.size();  // Each stretch is sought in one component of every run.
  cursor_.reset();
  stretches_.pop_back();
  return filled;
}

const LeafMatch* CurveSearch::next() {
  while (!stretches_.empty()) {
    const std::size_t part = stretches_.back().part;
    const std::size_t filled = fill_leaf();
    std::fill(coordinates_[0].begin() + filled, coordinates_[0].end(),
              std::numeric_limits<double>::quiet_NaN());
    match_.leaf = Leaf(coordinates_, heads_, tails_);
    const SlotMasks masks = test_leaf(kernels_, match_.leaf, window_, part, region_);
    match_.certain = masks.meet & masks.certain;
    match_.uncertain = masks.meet & ~masks.certain;
    if (masks.meet != 0) return &match_;
  }
  return nullptr;
}

}  // namespace varve::rtree
