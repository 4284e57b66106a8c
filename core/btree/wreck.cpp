#include "core/btree/wreck.h"

#include <algorithm>

#include "core/btree/btree_format.h"
#include "core/io/file_header.h"
#include "varve/error.h"

namespace varve::core {
namespace {

constexpr std::uint64_t word = sizeof(std::uint64_t);

/// The size of the leaf that seems to start here, by its own count and ends; zero if none does.
std::uint64_t apparent_size(const CheckedFile& file, std::uint64_t offset) {
  const auto count = file.value<std::uint64_t>(offset);
  const std::uint64_t cells = word + count * (word + sizeof(std::uint32_t));
  if (count == 0 || count > btree_leaf_size || cells > btree_leaf_size ||
      offset + cells > file.size())
    return 0;
  if (!std::ranges::is_sorted(file.array<std::uint64_t>(offset + word, count))) return 0;
  const auto ends = file.array<std::uint32_t>(offset + word + count * word, count);
  if (ends.front() == 0 || std::ranges::adjacent_find(ends, std::greater_equal()) != ends.end())
    return 0;
  return (cells + ends.back() + word - 1) / word * word;
}

}  // namespace

Wreck::Wreck(const Folder& folder, FileNumber number, std::uint64_t size,
             const std::function<bool(std::string_view)>& is_value)
    : file_(std::make_unique<CheckedFile>(folder, number, size, CheckedFile::Trust::what_is_left)) {
  std::optional<Key> last;
  const auto is_sound = [&](const Leaf& leaf) {
    std::optional<Key> before = last;
    for (std::size_t i = 0; i < leaf.size(); before = leaf[i++].key) {
      const Entry entry = leaf[i];
      if (before >= entry.key ||
          !(entry.value
                ? is_value(*entry.value)
                : leaf.cell(i).size() == varint_size(cell_tag(entry)) + entry.key.tail.size()))
        return false;
    }
    return true;
  };

  bool follows_gap = false;
  for (std::uint64_t offset = file_header_size; offset + word <= file_->size();) {
    std::uint64_t found = 0;
    try {
      const std::uint64_t extent = apparent_size(*file_, offset);
      const Leaf leaf = extent > 0 ? Leaf(*file_, offset, extent) : Leaf();
      if (extent > 0 && is_sound(leaf)) {
        found = extent;
        finds_.push_back({leaf, follows_gap});
        last = leaf[leaf.size() - 1].key;
      }
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): so no readable leaf starts here.
    }
    follows_gap = found == 0;
    offset += std::max(found, word);
  }
}

}  // namespace varve::core
