#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/coding.h"
#include "spatial/geometry/edge.h"
#include "varve/geometry.h"

// A geometry is kept as bytes: see "Geometries" in docs/format.md. No geometry is no bytes. WKT and
// the public `Outline` are turned into those bytes and back. Queries do not decode them whole: an
// `EdgeTree` finds the edges near a place. predicates/ and distance/ work from those edges, and all
// of them rest on the exact signs of orientation.h.

namespace varve::spatial {

/// The parts and points must pass `check_outline`. Equal ones give equal bytes.
std::string encode_geometry(std::span<const Outline::Part> parts, std::span<const Point> points);

Outline decode_geometry(std::string_view bytes, Outline recycled);

GeometryType encoded_type(std::string_view bytes);

std::uint64_t encoded_points(std::string_view bytes);

/// The number of parts at every depth, rings included.
std::uint64_t encoded_parts(std::string_view bytes);

std::optional<Box> encoded_bounds(std::string_view bytes);

std::size_t encoded_wkb_size(std::string_view bytes);

/// Writes an encoded geometry as `write_wkb` would write its outline, without making the outline.
/// `out` must have room for `encoded_wkb_size(bytes)`. Returns the end of what was written.
char* write_encoded_wkb(std::string_view bytes, char* out);

/// Decodes the edges of an encoded geometry, in order. Reading a point gives the edge that ends at
/// it, or an edge of no length if it is a geometry's point. The first point of a line or a ring, a
/// *path*, gives none. Throws `corrupt` if the bytes are cut short.
class EdgeReader {
 public:
  /// Starts at the first point. The geometry must outlive the reader.
  explicit EdgeReader(std::string_view geometry);

  /// Goes on where another reader of this geometry was when it called `put_state`.
  EdgeReader(std::string_view geometry, core::Decoder state);

  /// Replaces `edges` with those of the next `points` points, or of as many as are left.
  void read(std::uint64_t points, std::vector<Edge>& edges);

  /// Part of the file format: see "Edge trees" in docs/format.md.
  void put_state(std::string& out) const;

  /// Whether both readers have begun one path, and not read its last point.
  bool is_in_same_path_as(const EdgeReader& other) const {
    return left_in_path_ > 0 && other.left_in_path_ > 0 && next_part_ == other.next_part_;
  }

  // Both are of the path that has been begun.
  const Vertex& last_vertex() const { return last_; }
  std::uint32_t polygon() const { return is_ring_ ? polygons_ : 0; }

 private:
  /// Reads parts up to the next one that has points. Returns its type.
  GeometryType start_path();
  Vertex read_vertex(core::Decoder& in);

  std::string_view geometry_;
  bool is_scaled_ = false;
  bool has_z_ = false;

  std::uint64_t next_part_ = 0;  // Both are offsets in the geometry.
  std::uint64_t next_point_ = 0;
  std::uint64_t left_in_path_ = 0;
  std::uint64_t rings_left_ = 0;  // Of the last polygon, and not begun.
  std::uint32_t polygons_ = 0;    // How many have been begun.
  bool is_ring_ = false;
  bool is_at_first_point_ = false;  // The last point that was read is the first of its path.
  Vertex last_;
  std::uint64_t scaled_x_ = 0;  // Unsigned, so that no input can overflow them.
  std::uint64_t scaled_y_ = 0;
};

}  // namespace varve::spatial
