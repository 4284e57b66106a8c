#include "rtree/component/rtree_memory.h"

#include <algorithm>

#include "core/base/radix_sort.h"
#include "rtree/component/entry_cursor.h"
#include "rtree/component/rtree_writer.h"

namespace varve::rtree {
namespace {

/// Sorted order jumps about in the arena, so entries are fetched this far ahead.
constexpr std::size_t lookahead = 8;

}  // namespace

RTreeMemory::RTreeMemory(const Comparator& comparator)
    : comparator_(comparator), segments_(comparator_, [this](std::size_t begin, std::size_t end) {
        return pack_in_memory(comparator_, [&](RTreeWriter& writer) {
          emit_sorted(begin, end, [&](const Entry& entry) { writer.add(entry); });
        });
      }) {}

void RTreeMemory::apply(std::string_view section, std::string_view origin) {
  section_bytes_ += section.size();
  for (core::Decoder in(arena_.copy(section), origin); !in.done();) {
    const std::string_view start = in.rest();
    read_entry(in);
    places_.push_back(start.substr(0, start.size() - in.rest().size()));
  }
}

std::size_t RTreeMemory::bytes() const {
  // Segments take about as much as the entries that they are packed from.
  return 2 * section_bytes_ + entries() * sizeof(std::string_view);
}

Entry RTreeMemory::operator[](std::size_t position) const {
  core::Decoder in(places_[position], "a memory component");
  return read_entry(in);
}

void RTreeMemory::emit_sorted(std::size_t begin, std::size_t end,
                              const std::function<void(const Entry&)>& emit) const {
  std::vector<core::Ranked> order;
  order.reserve(end - begin);
  for (std::size_t i = begin; i < end; ++i) {
    order.push_back({comparator_.rank((*this)[i].box), static_cast<std::uint32_t>(i)});
  }
  core::radix_sort(order, [this](std::uint32_t a, std::uint32_t b) {
    return std::is_lt(compare((*this)[a], (*this)[b]));
  });

  Canceller survivors(std::cref(emit));
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i + 2 * lookahead < order.size()) {
      __builtin_prefetch(&places_[order[i + 2 * lookahead].position]);
      const std::string_view soon = places_[order[i + lookahead].position];
      __builtin_prefetch(&soon.front());
      __builtin_prefetch(&soon.back());
    }
    survivors.add((*this)[order[i].position]);
  }
  survivors.finish();
}

}  // namespace varve::rtree
