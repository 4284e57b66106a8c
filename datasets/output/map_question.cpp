#include "datasets/output/map_question.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <vector>

namespace varve::datasets::output {
namespace {

/// In the order of `Predicate`.
constexpr auto predicate_phrases = std::to_array<std::string_view>(
    {"that meet", "that lie within", "that contain", "that cover", "that are covered by",
     "that touch", "that cross", "that overlap", "that equal", "whose bounding box meets that of"});

std::string relation_words(Predicate predicate, std::string_view place) {
  return fmt::format("{} {}", predicate_phrases.at(static_cast<std::size_t>(predicate)), place);
}

std::string length_words(double length, bool is_planar) {
  if (is_planar) return fmt::format("{:.10g}", length);
  return length < 1000 ? fmt::format("{:.10g} m", length)
                       : fmt::format("{:.10g} km", length / 1000);
}

/// What a `Query` and `JoinOptions` both say of the stored features.
template <class Request>
std::string subject_words(const Request& request) {
  constexpr auto plurals = std::to_array<std::string_view>({"points", "lines", "polygons"});
  std::vector<std::string_view> kinds;
  kinds.reserve(request.types.size());
  for (const GeometryKind kind : request.types)
    kinds.push_back(plurals.at(static_cast<std::size_t>(kind)));
  std::string words = kinds.empty() ? "features" : fmt::format("{}", fmt::join(kinds, " and "));
  if (request.nearest == 1U && kinds.size() <= 1) {
    words = "the " + words.substr(0, words.size() - 1);
  } else if (request.nearest) {
    words = fmt::format("the {} {}", *request.nearest, words);
  }

  std::vector<std::string> tests;
  tests.reserve(request.where.size());
  for (const Condition& test : request.where)
    tests.push_back(test.value ? test.key + " = " + *test.value : "any " + test.key);
  if (!tests.empty()) words += fmt::format(" with {}", fmt::join(tests, " and "));
  if (!request.filter.empty()) words += (tests.empty() ? " where " : ", where ") + request.filter;
  if (!request.index.empty()) words += " in the index " + request.index;
  return words;
}

/// Empty unless the request has a radius or asks for the nearest.
template <class Request>
std::string distance_words(const Request& request, std::string_view place, bool is_planar) {
  const std::string radius = request.radius ? length_words(*request.radius, is_planar) : "";
  if (!request.nearest) return radius.empty() ? "" : fmt::format("within {} of {}", radius, place);
  return fmt::format("nearest to {}{}{}", place, radius.empty() ? "" : ", within ", radius);
}

/// Empty if the query has no shape.
std::string shape_words(const Query& query) {
  if (query.geometry_of) return "feature " + query.geometry_of->to_string();
  if (query.geometry) return "the given shape";
  if (!query.window) return "";
  const auto [west, south, east, north] = *query.window;
  return fmt::format("the box {:.10g}, {:.10g}, {:.10g}, {:.10g}", west, south, east, north);
}

std::string query_words(const Query& query, bool is_planar) {
  std::vector<std::string> phrases{subject_words(query)};
  const std::string shape = shape_words(query);
  if (query.near) {
    const std::string point = fmt::format("{:.10g}, {:.10g}", query.near->x, query.near->y);
    const std::string distance = distance_words(query, point, is_planar);
    phrases.push_back(distance.empty() ? "by distance from " + point : distance);
  }
  if (!shape.empty()) {
    const std::string distance = query.near ? "" : distance_words(query, shape, is_planar);
    phrases.push_back(distance.empty() ? relation_words(query.predicate, shape) : distance);
  }
  if (query.ids && query.ids->from) phrases.push_back("from id " + query.ids->from->to_string());
  if (query.ids && query.ids->before)
    phrases.push_back("before id " + query.ids->before->to_string());
  const std::string words = fmt::format("{}", fmt::join(phrases, " "));
  return words == "features" ? "all features of the store" : words;
}

std::string join_words(const JoinOptions& join, bool is_planar) {
  const std::string distance = distance_words(join, "it", is_planar);
  return fmt::format("each input feature, joined to {} {}{}", subject_words(join),
                     distance.empty() ? relation_words(join.predicate, "it") : distance,
                     join.keep_unmatched ? ", and kept if nothing matches" : "");
}

}  // namespace

std::string question_of(const Contents& contents) {
  const bool is_join = contents.join != nullptr;
  std::string words = is_join ? join_words(*contents.join, contents.is_planar)
                              : query_words(*contents.query, contents.is_planar);
  if (const std::optional<std::uint64_t> limit =
          is_join ? contents.join->limit : contents.query->limit) {
    words += fmt::format(" (at most {})", *limit);
  }
  words.front() = static_cast<char>(words.front() - 'a' + 'A');  // The first word is always ours.
  return words;
}

}  // namespace varve::datasets::output
