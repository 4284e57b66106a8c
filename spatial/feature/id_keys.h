#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/base/key.h"
#include "varve/id.h"

namespace varve::spatial {

/// The kinds of id that are a prefix and a number, in the order in which they sort.
enum class IdFamily : std::uint8_t { integer, node, way, relation, fresh };

/// Makes the id of a family and a number, without formatting and parsing its text.
Id numbered_id(IdFamily family, std::int64_t number);

/// The number of an id, if it is of this family.
std::optional<std::int64_t> number_of(const core::Key& key, IdFamily family);

/// Whether an id is of any family, and not plain text.
bool is_numbered(const core::Key& key);

/// Appends what `Id::to_string` gives for the id with this key.
void append_id_text(std::string& out, const core::Key& key);

/// An id as a message shows it: in quotes, and cut short if it is long.
std::string quoted(const Id& id);

}  // namespace varve::spatial
