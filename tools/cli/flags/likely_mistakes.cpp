#include "tools/cli/flags/likely_mistakes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <numeric>

#include "tools/cli/terminal/output.h"

namespace varve::cli {
namespace {

/// Most shorter keys are one letter away from some unrelated key.
constexpr std::size_t min_checked_key_size = 4;

/// A place is suspect if it has no feature within the first distance, in metres, and the swapped
/// place has one inside it or within the second.
constexpr double empty_radius = 100'000;
constexpr double swapped_radius = 10'000;

bool has_feature_in(const Database& database, const Box& box) {
  return database.count({.window = box, .predicate = Predicate::envelope, .limit = 1}) > 0;
}

bool has_feature_near(const Database& database, Point point, double radius) {
  return database.count({.near = point, .radius = radius, .limit = 1}) > 0;
}

/// Whether the two differ only in case and by one letter that is added, left out, replaced, or
/// swapped with its neighbour.
bool differ_by_one_mistake(std::string_view a, std::string_view b) {
  const auto same = [](char x, char y) {
    return std::tolower(static_cast<unsigned char>(x)) ==
           std::tolower(static_cast<unsigned char>(y));
  };
  while (!a.empty() && !b.empty() && same(a.front(), b.front())) {
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  while (!a.empty() && !b.empty() && same(a.back(), b.back())) {
    a.remove_suffix(1);
    b.remove_suffix(1);
  }
  if (a.size() == 2 && b.size() == 2) return a[0] == b[1] && a[1] == b[0];
  return a.size() <= 1 && b.size() <= 1;
}

}  // namespace

void warn_of_swapped_coordinates(const Database& database, const Query& query) {
  std::optional<Box> box = query.geometry ? query.geometry->bounds() : query.window;
  if (query.near) box = Box{query.near->x, query.near->y, query.near->x, query.near->y};
  if (!box || box->west > box->east || database.options().planar) return;
  if (box->west < -90 || box->south < -90 || box->east > 90 || box->north > 90) return;
  if (has_feature_in(database, *box)) return;
  const Point middle{std::midpoint(box->west, box->east), std::midpoint(box->south, box->north)};
  const bool fits_if_swapped =
      has_feature_in(database, {box->south, box->west, box->north, box->east}) ||
      has_feature_near(database, {middle.y, middle.x}, swapped_radius);
  if (!fits_if_swapped || has_feature_near(database, middle, empty_radius)) return;
  warn(fmt::format(
      "the store has no features near {0:g},{1:g}, but has some near {1:g},{0:g}; varve takes "
      "longitude first",
      middle.x, middle.y));
}

void warn_of_misspelled_keys(const Database& database, const Query& query) {
  std::vector<std::string> keys = query.columns.value_or(std::vector<std::string>());
  for (const Condition& condition : query.where) keys.push_back(condition.key);
  if (keys.empty() || !database.options().tag_index) return;
  std::erase_if(keys, [&](const std::string& key) {
    return key.size() < min_checked_key_size || database.count({.limit = 1, .where = {{key}}}) > 0;
  });
  if (keys.empty()) return;
  const std::vector<TagCount> stored = database.tags();
  for (const std::string& key : keys) {
    const auto similar = std::ranges::find_if(
        stored, [&](const TagCount& tag) { return differ_by_one_mistake(key, tag.text); });
    if (similar == stored.end()) continue;
    warn(fmt::format("no feature has the key {}; did you mean {}?", json_string(key),
                     json_string(similar->text)));
  }
}

}  // namespace varve::cli
