#pragma once

#include <cstdint>
#include <osmium/osm/tag.hpp>
#include <osmium/osm/types.hpp>
#include <string_view>

// What the tags of an OSM object say about its geometry. docs/input.md has the same tables.

namespace varve::datasets {

/// Whether a closed way with these tags is an area, and not a line that happens to end where it
/// began.
bool means_area(const osmium::TagList& tags);

enum class RelationKind : std::uint8_t { area, route, other };

RelationKind kind_of_relation(const osmium::TagList& tags);

/// Stands for a key, a value or a role that is longer than the 1,024 bytes that OSM allows, in an
/// ingest that skips invalid features. Its object gives no feature, but others can be built on it.
inline constexpr std::string_view long_text_mark = "\x01too long";

inline std::string_view or_long_text_mark(std::string_view text) {
  return text.size() > osmium::max_osm_string_length ? long_text_mark : text;
}

inline constexpr std::string_view long_text_refusal =
    "a tag or a role is longer than the 1,024 bytes that OSM allows (`skip_invalid` leaves such "
    "features out)";

}  // namespace varve::datasets
