#pragma once

#include <span>
#include <vector>

#include "varve/geometry.h"

// How large windows are, and how large they should be. A window of size σ has 10^-σ of the width
// and of the height of a `world`.

namespace varve::datasets {

/// At this σ a window is already far smaller than the precision of any survey.
inline constexpr double max_sigma = 12;

/// Three rising sizes for windows that are centred on records: a typical one holds a hundredth of
/// the records at the first, and three records at the last. `points` is an even sample of the
/// `records`, and must not be empty.
std::vector<double> suitable_sigmas(std::span<const Point> points, std::size_t records,
                                    const Box& world);

struct WindowSize {
  double width = 0;
  double height = 0;
};

/// The median width and the median height, in the units of the coordinates. `windows` must not be
/// empty, here and below.
WindowSize typical_size(std::span<const Box> windows);

/// The same in metres, for windows in degrees.
WindowSize typical_size_in_metres(std::span<const Box> windows);

/// The σ of a window that has the area of `size`.
double sigma_of(const WindowSize& size, const Box& world);

}  // namespace varve::datasets
