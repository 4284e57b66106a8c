#pragma once

#include <cmath>

// The two signs on which all predicates rest. Each is computed in doubles with a bound on the
// rounding error, and again in integers of unbounded size if the bound leaves it in doubt. So they
// are exact for any finite coordinates. After Shewchuk, "Adaptive Precision Floating-Point
// Arithmetic and Fast Robust Geometric Predicates".

namespace varve::spatial {

/// A position in the plane.
struct Vertex {
  double x = 0;
  double y = 0;

  friend bool operator==(const Vertex&, const Vertex&) = default;
};

/// Twice the signed area of the triangle a, b, c, as doubles give it.
struct RoundedArea {
  RoundedArea(const Vertex& a, const Vertex& b, const Vertex& c) {
    const double left = (b.x - a.x) * (c.y - a.y);
    const double right = (b.y - a.y) * (c.x - a.x);
    value = left - right;
    error = 1e-15 * (std::abs(left) + std::abs(right)) + 1e-300;  // The second term is underflow.
  }

  double value;
  double error;  ///< The true area is no farther than this from `value`, if both are finite.
};

/// `side_of`, without the quick attempt.
int exact_side_of(const Vertex& a, const Vertex& b, const Vertex& c);

/// On which side of the line from `a` to `b` the vertex `c` lies: 1 left, -1 right, 0 on the line.
inline int side_of(const Vertex& a, const Vertex& b, const Vertex& c) {
  const RoundedArea area(a, b, c);
  if (std::abs(area.value) > area.error) return area.value > 0 ? 1 : -1;
  return exact_side_of(a, b, c);
}

struct Line {
  Vertex from;
  Vertex to;
};

/// Which of two lines the way from `a` to `b` crosses first: -1 `first`, 1 `second`, and 0 if it
/// crosses both at one place. Each line must have `a` strictly on one side and `b` on the other.
int compare_crossings(const Vertex& a, const Vertex& b, const Line& first, const Line& second);

}  // namespace varve::spatial
