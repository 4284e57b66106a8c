#include "core/btree/damaged_component.h"

#include <algorithm>
#include <utility>

#include "core/btree/btree_format.h"
#include "varve/error.h"

namespace varve::core {
namespace {

constexpr std::uint64_t word = sizeof(std::uint64_t);

/// Returns the size of the leaf at `offset` according to its header, or zero if the bytes there do
/// not look like a leaf.
std::uint64_t apparent_size(const CheckedFile& file, std::uint64_t offset) {
  const auto header = file.value<LeafHeader>(offset);
  if (!header.is_possible() || offset + header.padded_bytes() > file.size()) return 0;
  // In a real leaf, the first step and the offset of the first cell are both zero.
  const std::string_view slots =
      file.read(offset + sizeof header, header.bytes() - sizeof header - header.cell_bytes);
  const std::size_t step_bytes = header.step_bytes;
  const bool starts_at_zero = slots.find_first_not_of('\0') >= step_bytes &&
                              slots.find_first_not_of('\0', header.count * step_bytes) >=
                                  header.count * step_bytes + sizeof(std::uint16_t);
  return starts_at_zero ? header.padded_bytes() : 0;
}

}  // namespace

DamagedComponent::DamagedComponent(const Folder& folder, FileNumber number, std::uint64_t size,
                                   const StoreFormat& format, const Values& values)
    : values_(values),
      file_(std::make_unique<CheckedFile>(folder, number, size, format,
                                          CheckedFile::Trust::what_is_left)) {
  bool follows_gap = false;
  for (std::uint64_t offset = format.header_size(); offset + sizeof(LeafHeader) <= file_->size();) {
    std::uint64_t found = 0;
    try {
      found = take_leaf(offset, follows_gap);
      if (found == 0) found = take_tables(offset);
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): so nothing readable starts here.
    }
    follows_gap = found == 0;
    offset += std::max(found, word);
  }
  close_group(std::nullopt);
}

std::uint64_t DamagedComponent::take_leaf(std::uint64_t offset, bool follows_gap) {
  const std::uint64_t size = apparent_size(*file_, offset);
  if (size == 0) return 0;
  const Leaf leaf(*file_, offset, size);
  const bool is_packed = leaf.group_mark() != 0;
  if (is_packed && file_->format().version == 1) return 0;
  const Leaf* const previous = finds_.empty() ? nullptr : &finds_.back().leaf;
  std::optional<Key> before;
  if (previous != nullptr) before = (*previous)[previous->size() - 1].key;
  for (std::size_t i = 0; i < leaf.size(); before = leaf[i++].key) {
    const Entry entry = leaf[i];
    if (before >= entry.key || !(entry.value ? values_.is_plausible(*entry.value, is_packed)
                                             : leaf.cell(i).size() == cell_size(entry)))
      return 0;
  }
  if (previous != nullptr && previous->group_mark() != leaf.group_mark()) close_group(std::nullopt);
  finds_.push_back({leaf, follows_gap});
  return size;
}

std::uint64_t DamagedComponent::take_tables(std::uint64_t offset) {
  const auto header = file_->value<GroupTablesHeader>(offset);
  if (header.magic != GroupTablesHeader::expected_magic) return 0;
  const FileRange dictionary(*file_, offset + sizeof header, header.dictionary_bytes);
  dictionary.read(0, dictionary.size());  // Throws if any of it is damaged.
  if (!finds_.empty() && finds_.back().leaf.group_mark() == header.group_mark)
    close_group(dictionary);
  return sizeof header + padded_to_words(header.dictionary_bytes) +
         padded_to_words(header.summary_bytes);
}

void DamagedComponent::close_group(std::optional<FileRange> dictionary) {
  const std::span group = std::span(finds_).subspan(std::exchange(first_of_group_, finds_.size()));
  if (group.empty() || group.front().leaf.group_mark() == 0) return;
  if (!dictionary) {
    std::vector<Leaf> leaves;
    for (const Find& find : group) leaves.push_back(find.leaf);
    const CheckedFile& bytes = rebuilt_.emplace_back(values_.rebuild_dictionary(leaves));
    dictionary.emplace(bytes, 0, bytes.size());
  }
  dictionaries_.push_back(*dictionary);
  for (Find& find : group) find.leaf.set_dictionary(&dictionaries_.back());
}

}  // namespace varve::core
