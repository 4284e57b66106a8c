#include "spatial/write/side_trees.h"

#include "core/btree/btree.h"
#include "rtree/search/index_view.h"
#include "spatial/feature/access.h"
#include "spatial/query/results.h"
#include "spatial/schema/schema.h"
#include "spatial/schema/store_counters.h"
#include "spatial/write/engine_access.h"

namespace varve::spatial {
namespace {

/// Flips the sign bit, so that negative numbers sort first.
std::uint64_t head_of(std::int64_t number) {
  return static_cast<std::uint64_t>(number) ^ (std::uint64_t{1} << 63);
}

}  // namespace

void SideBatch::put(std::size_t tree, std::int64_t number, std::string_view bytes,
                    std::optional<std::string_view> value) {
  if (tree >= sections_.size()) sections_.resize(tree + 1);
  core::put_entry(sections_[tree], {{head_of(number), bytes}, value});
}

SideView::SideView(const Database& database) : SideView(engine_of(database).version()) {}

SideView::SideView(std::shared_ptr<const core::Version> version)
    : version_(std::move(version)), first_(version_->layout().trees.size() - trees()) {}

std::uint32_t SideView::format_version() const { return version_->layout().format.version; }

std::size_t SideView::trees() const { return side_trees_of(version_->layout()).size(); }

bool SideView::may_have_features() const {
  return StoreCounters::read(version_->state()).features != std::uint64_t{0};
}

std::uint64_t SideView::last_batch() const {
  return StoreCounters::read(version_->state()).sequence;
}

std::optional<std::uint64_t> SideView::batch_of(const Id& id) const {
  const std::optional<RecordView> record = find_record(*version_, key_of(id));
  return record ? std::optional(record->sequence()) : std::nullopt;
}

std::optional<Box> SideView::rough_extent() const {
  const Index& index = Schema::of(version_->layout()).indexes.front();
  if (!index.is_usable() || !index.is_rtree()) return std::nullopt;
  const Box extent = rtree::IndexView::of(version_->tree(tree_of_index(0))).bounds();
  return extent.west <= extent.east ? std::optional(extent) : std::nullopt;
}

bool SideView::is_empty(std::size_t tree) const {
  return !core::scan(version_->tree(first_ + tree)).next();
}

std::vector<std::optional<std::string>> SideView::find(
    std::size_t tree, std::span<const std::int64_t> numbers) const {
  std::vector<core::Lookup> lookups;
  lookups.reserve(numbers.size());
  for (const std::int64_t number : numbers) lookups.emplace_back(core::Key{head_of(number)});
  core::find(version_->tree(first_ + tree), lookups);
  std::vector<std::optional<std::string>> values;
  values.reserve(lookups.size());
  for (const core::Lookup& lookup : lookups) values.emplace_back(lookup.value);
  return values;
}

void SideView::for_each(std::size_t tree, std::int64_t number,
                        const std::function<void(std::string_view)>& visit) const {
  core::BTreeCursor cursor = core::scan(version_->tree(first_ + tree), {head_of(number)});
  for (auto entry = cursor.next(); entry && entry->key.head == head_of(number);
       entry = cursor.next()) {
    if (entry->value) visit(entry->key.tail);
  }
}

std::optional<std::string> SideView::note(std::string_view name) const {
  const core::Settings& settings = version_->layout().settings;
  const auto found = settings.find(setting_of_note(name));
  return found == settings.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace varve::spatial
