#include "spatial/geometry/orientation.h"

#include <algorithm>
#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <climits>
#include <cstdint>
#include <limits>

namespace varve::spatial {
namespace {

using BigInteger = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                 boost::multiprecision::et_off>;

struct BigVertex {
  BigInteger x;
  BigInteger y;
};

/// The vertices times a power of two that makes every coordinate an integer.
template <std::size_t count>
std::array<BigVertex, count> as_integers(const std::array<Vertex, count>& vertices) {
  int least = INT_MAX;
  for (const auto& [x, y] : vertices) {
    for (const double value : {x, y}) {
      if (value != 0) least = std::min(least, std::ilogb(value));
    }
  }
  const auto scaled = [least](double value) {
    if (value == 0) return BigInteger();
    const int exponent = std::ilogb(value);
    const auto digits = static_cast<std::int64_t>(
        std::scalbn(value, std::numeric_limits<double>::digits - 1 - exponent));
    return BigInteger(digits) * (BigInteger(1) << (exponent - least));
  };
  std::array<BigVertex, count> integers;
  for (std::size_t i = 0; i < count; ++i)
    integers[i] = {scaled(vertices[i].x), scaled(vertices[i].y)};
  return integers;
}

BigInteger exact_area(const BigVertex& a, const BigVertex& b, const BigVertex& c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

int sign_of_difference(double a, double b) { return (a > b ? 1 : 0) - (a < b ? 1 : 0); }

}  // namespace

int exact_side_of(const Vertex& a, const Vertex& b, const Vertex& c) {
  // Shared vertices and edges along an axis are the usual reasons for doubt, and need no integers.
  if (b == c) return 0;
  const int left = sign_of_difference(b.x, a.x) * sign_of_difference(c.y, a.y);
  const int right = sign_of_difference(b.y, a.y) * sign_of_difference(c.x, a.x);
  if (left != right || left == 0) return sign_of_difference(left, right);
  const auto [big_a, big_b, big_c] = as_integers(std::array{a, b, c});
  return exact_area(big_a, big_b, big_c).sign();
}

// A line is crossed at the share |A| / (|A| + |B|) of the way, where A and B are the areas that it
// makes with `a` and with `b`. So the first comes earlier if |A1| |B2| < |A2| |B1|.
int compare_crossings(const Vertex& a, const Vertex& b, const Line& first, const Line& second) {
  if ((first.from == second.from && first.to == second.to) ||
      (first.from == second.to && first.to == second.from))
    return 0;
  const auto product = [&](const Line& with_a, const Line& with_b) {
    const RoundedArea one(with_a.from, with_a.to, a);
    const RoundedArea other(with_b.from, with_b.to, b);
    const double error = one.error * (std::abs(other.value) + other.error) +
                         other.error * std::abs(one.value) + 1e-300;
    return std::pair(std::abs(one.value * other.value), 2 * error);
  };
  const auto [left, left_error] = product(first, second);
  const auto [right, right_error] = product(second, first);
  if (std::isfinite(left - right) && std::abs(left - right) > left_error + right_error)
    return left < right ? -1 : 1;

  const auto [big_a, big_b, c, d, e, f] =
      as_integers(std::array{a, b, first.from, first.to, second.from, second.to});
  return (abs(exact_area(c, d, big_a) * exact_area(e, f, big_b)) -
          abs(exact_area(e, f, big_a) * exact_area(c, d, big_b)))
      .sign();
}

}  // namespace varve::spatial
