#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "varve/join.h"

namespace varve::spatial {

/// The part of a join's input that is in memory. Its constant calls are safe from several threads.
class InputBatch {
 public:
  static constexpr std::size_t max_size = std::size_t{1} << 16;

  /// `is_measured` says that distances will be measured from the inputs.
  InputBatch(JoinInput input, bool is_geographic, bool is_measured);

  /// Replaces the batch with the next inputs, and returns whether there are any. Throws
  /// `invalid_argument`, and names the input, if a query could not take one as its shape.
  bool advance();

  /// Reads the next batch, unless that is done, so that `advance` need not. One thread may call it
  /// beside the constant calls. It throws what `advance` does.
  void read_ahead();

  std::size_t size() const { return boxes_.size(); }

  /// The position in the whole input.
  std::uint64_t position_of(std::size_t input) const { return first_ + input; }

  /// `rtree::no_box` stands for an input that matches nothing.
  std::span<const Box> boxes() const { return boxes_; }

  /// Null unless the input is a feature.
  const Feature* feature(std::size_t input) const {
    return features_.empty() ? nullptr : &features_[input];
  }

  /// A plain point has no geometry until it is asked for, and is then encoded into `scratch`.
  const Geometry& geometry(std::size_t input, Geometry& scratch) const;

  void prefetch(std::size_t input) const;

  /// Whether the geometry is large enough to be worth preparing.
  bool is_large(std::size_t input) const;

 private:
  void read(const std::vector<Point>& points);
  void read(const std::vector<Geometry>& geometries);
  void read(Range<Feature>& features);
  void add(const Box& box);
  std::uint64_t read_so_far() const { return position_of(size() + next_boxes_.size()); }
  bool has_room() const { return next_boxes_.size() < max_size; }

  JoinInput input_;
  bool is_geographic_;
  bool is_measured_;
  bool has_ended_ = false;
  std::uint64_t first_ = 0;
  std::vector<Box> boxes_;
  std::vector<Feature> features_;

  bool has_read_ahead_ = false;
  std::vector<Box> next_boxes_;
  std::vector<Feature> next_features_;
};

}  // namespace varve::spatial
