#include "spatial/geometry/edge_tree.h"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "spatial/geometry/float_box.h"

namespace varve::spatial {
namespace {

constexpr std::string_view edge_tree_origin = "an edge tree";

// Both are part of the file format. Fewer points are decoded faster than a tree is searched.
constexpr std::uint64_t run_points = 32;
constexpr std::uint64_t min_points_for_tree = 128;

Box box_around(std::span<const Edge> edges) {
  Box box = rtree::no_box;
  for (const Edge& edge : edges) box = rtree::unite(box, edge.box());
  return box;
}

/// Each point takes two bytes at least, so most geometries are ruled out without a look inside.
bool needs_tree(std::string_view geometry) {
  return geometry.size() >= 2 * min_points_for_tree &&
         encoded_points(geometry) >= min_points_for_tree;
}

}  // namespace

std::string build_edge_tree(std::string_view geometry) {
  if (!needs_tree(geometry)) return {};
  std::vector<Box> level;
  std::string offsets;
  std::string states;
  std::vector<Edge> edges;
  EdgeReader reader(geometry);
  for (std::uint64_t left = encoded_points(geometry); left > 0;
       left -= std::min(left, run_points)) {
    core::put_fixed(offsets, static_cast<std::uint32_t>(states.size()));
    reader.put_state(states);
    reader.read(run_points, edges);
    // A run that has only the first point of a line has no edge, and a box that meets nothing.
    level.push_back(box_around(edges));
  }

  const std::size_t runs = level.size();
  std::string boxes;
  for (; level.size() > 1; level = boxes_of_groups(level, EdgeTree::fanout)) {
    for (const Box& box : level) core::put_fixed(boxes, float_box_of(box));
  }
  std::string tree;
  core::put_fixed(tree, level.front());
  core::put_varint(tree, runs);
  return tree.append(boxes).append(offsets).append(states);
}

std::optional<Box> bounds_of(const EncodedShape& shape) {
  if (shape.edge_tree.empty()) return encoded_bounds(shape.geometry);
  return core::Decoder(shape.edge_tree, edge_tree_origin).fixed<Box>();
}

void EdgeTree::reset(const EncodedShape& shape) {
  geometry_ = shape.geometry;
  const GeometryType type = encoded_type(geometry_);
  may_have_area_ = type == GeometryType::polygon || type == GeometryType::multi_polygon ||
                   type == GeometryType::geometry_collection;
  for (DecodedRun& decoded : decoded_) decoded.run = no_run;
  if (!shape.edge_tree.empty()) return read_tree(shape.edge_tree);
  own_tree_ = build_edge_tree(geometry_);
  if (!own_tree_.empty()) return read_tree(own_tree_);

  levels_ = 1;
  decoded_[0].run = 0;
  EdgeReader(geometry_).read(min_points_for_tree, decoded_[0].edges);
  bounds_ = box_around(decoded_[0].edges);
}

void EdgeTree::read_tree(std::string_view tree) {
  core::Decoder in(tree, edge_tree_origin);
  bounds_ = in.fixed<Box>();
  const std::uint64_t runs = in.varint();
  if (runs < 2 || runs > UINT32_MAX / run_points)
    core::throw_damaged(edge_tree_origin, "it has an impossible number of runs");
  levels_ = 1;
  for (std::uint64_t size = runs; size > 1; size = (size - 1) / fanout + 1, ++levels_) {
    level_sizes_[levels_ - 1] = static_cast<std::uint32_t>(size);
    level_boxes_[levels_ - 1] = in.take(size * sizeof(FloatBox)).data();
  }
  state_offsets_ = in.take(runs * sizeof(std::uint32_t));
  states_ = in.rest();
}

Box EdgeTree::box_of(Node node) const {
  if (node.level + 1 == levels_) return bounds_;
  assert(node.position < level_sizes_[node.level]);
  FloatBox box;
  std::memcpy(&box, level_boxes_[node.level] + node.position * sizeof box, sizeof box);
  return {box[0], box[1], box[2], box[3]};
}

EdgeReader EdgeTree::reader_at(std::uint32_t run) const {
  std::uint32_t offset = 0;
  std::memcpy(&offset, &state_offsets_[run * sizeof offset], sizeof offset);
  core::Decoder state(states_, edge_tree_origin);
  state.take(offset);
  return {geometry_, state};
}

std::span<const Edge> EdgeTree::edges_of_run(std::uint32_t run) {
  DecodedRun& decoded = decoded_[run % cached_runs];
  if (decoded.run != run) {
    decoded.run = no_run;
    reader_at(run).read(run_points, decoded.edges);
    decoded.run = run;
  }
  return decoded.edges;
}

void EdgeTree::cast_ray(const Vertex& start, EvenOdd& crossings) {
  crossings.clear();
  if (may_have_area_ && start.x >= bounds_.west) cast_ray_through(root(), start, crossings);
}

void EdgeTree::cast_ray_through(Node node, const Vertex& start, EvenOdd& crossings) {
  const Box box = box_of(node);
  if (start.y < box.south || start.y >= box.north || start.x >= box.east) return;
  if (start.x < box.west && cast_ray_past(node, start, crossings)) return;
  if (node.level > 0) {
    for (auto [child, end] = children_of(node); child < end; ++child)
      cast_ray_through({node.level - 1, child}, start, crossings);
    return;
  }
  for (const Edge& edge : edges_of_run(node.position)) {
    if (edge.crosses_ray_from(start)) crossings.cross(edge.polygon);
  }
}

/// For a node wholly east of the ray's start. If its edges are one stretch of one path, they cross
/// the ray an odd number of times just if the stretch ends on the other side, so none is decoded.
/// Returns false, and does nothing, if they are not.
bool EdgeTree::cast_ray_past(Node node, const Vertex& start, EvenOdd& crossings) const {
  if (node.level + 1 == levels_) return false;
  std::uint64_t runs_below = 1;
  for (std::uint32_t level = 0; level < node.level; ++level) runs_below *= fanout;
  const std::uint64_t end = (node.position + std::uint64_t{1}) * runs_below;
  if (end >= level_sizes_[0]) return false;
  const EdgeReader first = reader_at(static_cast<std::uint32_t>(end - runs_below));
  const EdgeReader last = reader_at(static_cast<std::uint32_t>(end));
  if (!first.is_in_same_path_as(last)) return false;
  if ((first.last_vertex().y > start.y) != (last.last_vertex().y > start.y))
    crossings.cross(first.polygon());
  return true;
}

Location EdgeTree::locate(const Box& box) {
  if (!rtree::meet(box, bounds_)) return Location::outside;
  if (any_edge_meeting(box, [](const Edge& /*edge*/) { return true; })) return Location::across;
  const Box part = rtree::clipped(box, bounds_);
  cast_ray({part.west, part.south}, crossings_);
  return crossings_.is_inside() ? Location::inside : Location::outside;
}

}  // namespace varve::spatial
