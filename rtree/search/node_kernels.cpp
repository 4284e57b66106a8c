#include "rtree/search/node_kernels.h"

#include <array>
#include <type_traits>
#include <vector>

// Only Highway's headers are used. Its library calibrates a timer when it is loaded, which takes
// longer than a small query; so its assertions are off, and the instruction set is chosen below.
#define HWY_IS_DEBUG_BUILD 0
#ifdef __x86_64__
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_AVX3_DL)
#else
#define HWY_COMPILE_ONLY_STATIC
#endif

// Highway compiles this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rtree/search/node_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace varve::rtree::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <class Tag, class Mask>
HWY_INLINE std::uint32_t bits_at(std::size_t slot, Tag tag, Mask mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(tag, mask, bytes.data());
  // Read byte by byte: one wide load would stall on the narrower stores, and take most of the time
  // of a node test.
  std::uint32_t bits = 0;
  for (std::size_t i = 0; 8 * i < hn::Lanes(tag); ++i) bits |= std::uint32_t{bytes[i]} << 8 * i;
  return bits << slot;
}

/// Whether [low, high] lies within [from, to]. With low and high exchanged, whether the two meet.
template <class Tag, class Vector, class Number>
HWY_INLINE auto within(Tag tag, Vector low, Vector high, Number from, Number to) {
  return hn::And(hn::Ge(low, hn::Set(tag, from)), hn::Le(high, hn::Set(tag, to)));
}

/// The same for the edges of a `StepWindow`, which lie outside it.
template <class Tag, class Vector>
HWY_INLINE auto within(Tag tag, Vector low, Vector high, std::int32_t before, std::int32_t after) {
  return hn::And(hn::Gt(low, hn::Set(tag, before)), hn::Lt(high, hn::Set(tag, after)));
}

/// Loads vectors from the coordinate columns of a leaf of doubles.
struct Doubles {
  using Tag = hn::CappedTag<double, leaf_capacity>;
  using Columns = const double*;
  using Window = Box;

  static HWY_INLINE auto load(Columns columns, std::size_t column, std::size_t slot) {
    return hn::LoadU(Tag(), columns + column * leaf_capacity + slot);
  }
};

/// Loads vectors from the coordinate columns of a scaled leaf, whose steps have `bytes` bytes.
template <std::size_t bytes>
struct Steps {
  using Tag = hn::CappedTag<std::int32_t, leaf_capacity>;
  using Columns = const char*;
  using Window = StepWindow;

  static HWY_INLINE auto load(Columns columns, std::size_t column, std::size_t slot) {
    const char* const lows = columns + column * leaf_capacity * bytes;
    const auto low = widened<std::uint16_t>(lows, slot);
    if constexpr (bytes == 2) {
      return low;
    } else {
      using High = std::conditional_t<bytes == 3, std::uint8_t, std::uint16_t>;
      const auto high = widened<High>(lows + sizeof(Column<std::uint16_t>), slot);
      return hn::Or(low, hn::ShiftLeft<16>(high));
    }
  }

  template <class T>
  static HWY_INLINE auto widened(const char* numbers, std::size_t slot) {
    const T* const first = reinterpret_cast<const T*>(numbers) + slot;
    return hn::PromoteTo(Tag(), hn::LoadU(hn::Rebind<T, Tag>(), first));
  }
};

SlotMasks test_inner(const InnerNode& node, const FloatWindow& window) {
  const hn::CappedTag<float, fanout> tag;
  SlotMasks masks;
  for (std::size_t slot = 0; slot < fanout; slot += hn::Lanes(tag)) {
    const auto left = hn::LoadU(tag, &node.west[slot]);
    const auto bottom = hn::LoadU(tag, &node.south[slot]);
    const auto right = hn::LoadU(tag, &node.east[slot]);
    const auto top = hn::LoadU(tag, &node.north[slot]);
    masks.meet |= bits_at(slot, tag,
                          hn::And(within(tag, right, left, window.west, window.east),
                                  within(tag, top, bottom, window.south, window.north)));
    masks.certain |= bits_at(slot, tag,
                             hn::And(within(tag, left, right, window.west, window.east),
                                     within(tag, bottom, top, window.south, window.north)));
  }
  return masks;
}

template <class Form>
SlotMasks test_points(typename Form::Columns columns, const typename Form::Window& window) {
  const typename Form::Tag tag;
  std::uint32_t inside = 0;
  for (std::size_t slot = 0; slot < leaf_capacity; slot += hn::Lanes(tag)) {
    const auto x = Form::load(columns, 0, slot);
    const auto y = Form::load(columns, 1, slot);
    inside |= bits_at(slot, tag,
                      hn::And(within(tag, x, x, window.west, window.east),
                              within(tag, y, y, window.south, window.north)));
  }
  return {inside, inside};
}

template <class Form>
SlotMasks test_boxes(typename Form::Columns columns, const typename Form::Window& window) {
  const typename Form::Tag tag;
  // For each of the four sides, the boxes whose coordinate for that side is within the window's
  // range on the same axis.
  std::array<std::uint32_t, 4> between{};
  std::uint32_t meet = 0;
  for (std::size_t slot = 0; slot < leaf_capacity; slot += hn::Lanes(tag)) {
    const auto left = Form::load(columns, 0, slot);
    const auto bottom = Form::load(columns, 1, slot);
    const auto right = Form::load(columns, 2, slot);
    const auto top = Form::load(columns, 3, slot);
    meet |= bits_at(slot, tag,
                    hn::And(within(tag, right, left, window.west, window.east),
                            within(tag, top, bottom, window.south, window.north)));
    between[0] |= bits_at(slot, tag, within(tag, left, left, window.west, window.east));
    between[1] |= bits_at(slot, tag, within(tag, bottom, bottom, window.south, window.north));
    between[2] |= bits_at(slot, tag, within(tag, right, right, window.west, window.east));
    between[3] |= bits_at(slot, tag, within(tag, top, top, window.south, window.north));
  }
  const auto [west, south, east, north] = between;
  return {meet, (west & east & (south | north)) | (south & north & (west | east))};
}

constexpr NodeKernels kernels = {
    HWY_STR(HWY_NAMESPACE),
    test_inner,
    test_points<Doubles>,
    test_boxes<Doubles>,
    {test_points<Steps<2>>, test_points<Steps<3>>, test_points<Steps<4>>},
    {test_boxes<Steps<2>>, test_boxes<Steps<3>>, test_boxes<Steps<4>>}};

}  // namespace
}  // namespace varve::rtree::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varve::rtree {

std::span<const NodeKernels> all_node_kernels() {
  static const std::vector<NodeKernels> usable = [] {
    std::vector<NodeKernels> found;
#ifdef __x86_64__
    // The processor features that Highway lets the compiler use for each target.
    const bool has_sse4 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") &&
                          __builtin_cpu_supports("aes");
    const bool has_avx2 = has_sse4 && __builtin_cpu_supports("avx2") &&
                          __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                          __builtin_cpu_supports("fma");
    const bool has_avx3 = has_avx2 && __builtin_cpu_supports("avx512f") &&
                          __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
    const auto add_if = [&](bool has_it, const NodeKernels* kernels) {
      if (has_it && kernels != nullptr) found.push_back(*kernels);
    };
    add_if(has_avx3, HWY_CHOOSE_AVX3(kernels));
    add_if(has_avx2, HWY_CHOOSE_AVX2(kernels));
    add_if(has_sse4, HWY_CHOOSE_SSE4(kernels));
#endif
    found.push_back(HWY_STATIC_DISPATCH(kernels));
    return found;
  }();
  return usable;
}

}  // namespace varve::rtree
#endif
