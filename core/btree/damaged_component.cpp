#include "core/btree/damaged_component.h"

#include <algorithm>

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
                                   const StoreFormat& format,
                                   const std::function<bool(std::string_view)>& is_value)
    : file_(std::make_unique<CheckedFile>(folder, number, size, format,
                                          CheckedFile::Trust::what_is_left)) {
  std::optional<Key> last;
  const auto is_sound = [&](const Leaf& leaf) {
    std::optional<Key> before = last;
    for (std::size_t i = 0; i < leaf.size(); before = leaf[i++].key) {
      const Entry entry = leaf[i];
      if (before >= entry.key ||
          !(entry.value ? is_value(*entry.value) : leaf.cell(i).size() == cell_size(entry)))
        return false;
    }
    return true;
  };

  bool follows_gap = false;
  for (std::uint64_t offset = format.header_size(); offset + sizeof(LeafHeader) <= file_->size();) {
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
