#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "core/io/byte_sink.h"
#include "rtree/component/nodes.h"
#include "rtree/entry/boxes.h"
#include "rtree/entry/entry.h"

namespace varve::rtree {

/// Collects the entries of one leaf, and writes them in either form.
class LeafBuilder {
 public:
  LeafBuilder(LeafKind kind, LeafForm form) : kind_(kind), form_(form) {}

  std::uint32_t size() const { return size_; }
  const Box& bounds() const { return bounds_; }

  /// The leaf must have room.
  void add(const Entry& entry);

  /// Writes the leaf, which must not be empty, and starts a new one. Returns the leaf's address.
  std::uint32_t write_to(core::ByteSink& sink);

 private:
  std::uint32_t write_plain(core::ByteSink& sink) const;
  std::uint32_t write_compact(core::ByteSink& sink) const;
  std::string_view doubles() const;

  /// Writes the coordinates as steps to `out`, and fills in their part of the header. Returns the
  /// bytes written, or 0 if the coordinates cannot be scaled.
  std::size_t put_steps(CompactLeafHeader& header, char* out) const;

  LeafKind kind_;
  LeafForm form_;
  std::uint32_t size_ = 0;
  Box bounds_ = no_box;
  std::array<Column<double>, 4> coordinates_{};
  Column<std::uint64_t> heads_{};
  Column<std::uint32_t> tail_ends_{};
  std::string tails_;
};

}  // namespace varve::rtree
