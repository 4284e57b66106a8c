#include "spatial/geometry/geometry_codec.h"

#include <gtest/gtest.h>

#include <random>

#include "spatial/geometry/wkb.h"
#include "varve/error.h"

namespace varve::spatial {
namespace {

/// The copy has no spare bytes, so that a sanitizer sees a read past its end.
std::string wkb_of_encoded(std::string_view encoded) {
  const std::vector<char> copy(encoded.begin(), encoded.end());
  const std::string_view bytes(copy.data(), copy.size());
  std::string wkb(encoded_wkb_size(bytes), '\0');
  EXPECT_EQ(write_encoded_wkb(bytes, wkb.data()), wkb.data() + wkb.size());
  return wkb;
}

/// Up to three lines, whose steps take from one to `max_bytes` bytes a number.
Outline random_lines(std::mt19937_64& random, std::uint64_t max_bytes) {
  const auto step = [&] {
    const std::uint64_t range = std::uint64_t{1} << 7 * (1 + random() % max_bytes);
    return static_cast<std::int64_t>(random() % range) - static_cast<std::int64_t>(range / 2);
  };
  const auto lines = static_cast<std::uint32_t>(1 + random() % 3);
  Outline outline;
  outline.parts.push_back({GeometryType::multi_line_string, lines});
  std::int64_t x = 0;
  std::int64_t y = 0;
  for (std::uint32_t line = 0; line < lines; ++line) {
    const auto points = static_cast<std::uint32_t>(2 + random() % (line == 0 ? 6 : 70));
    outline.parts.push_back({GeometryType::line_string, points});
    for (std::uint32_t i = 0; i < points; ++i) {
      x += step();
      y += step();
      outline.points.push_back({static_cast<double>(x) / 1e7, static_cast<double>(y) / 1e7});
    }
  }
  return outline;
}

TEST(GeometryCodec, StepsOfEverySizeGiveTheWkbOfTheOutline) {
  std::mt19937_64 random(1);
  for (std::uint64_t i = 0; i < 3000; ++i) {
    const Outline outline = random_lines(random, 1 + i % 6);
    const std::string encoded = encode_geometry(outline.parts, outline.points);
    ASSERT_EQ(wkb_of_encoded(encoded), write_wkb(outline)) << i;
    const std::size_t cut = 1 + random() % std::min<std::size_t>(encoded.size() - 1, 9);
    ASSERT_THROW(wkb_of_encoded(encoded.substr(0, encoded.size() - cut)), Error) << i;
  }
}

}  // namespace
}  // namespace varve::spatial
