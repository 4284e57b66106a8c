#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "datasets/gdal/column.h"
#include "datasets/text/json_members.h"
#include "spatial/text/json_member.h"

namespace varve::datasets::output {

/// Unescapes the members of properties. Most have no escape, and are not copied.
class MemberReader {
 public:
  /// Valid until the next call.
  std::string_view key_of(const spatial::Member& member) {
    const std::string_view name = member.name();
    if (name.find('\\') == std::string_view::npos) return name.substr(1, name.size() - 2);
    return key_ = parsed(name).text;
  }

  /// With no key. Valid until the next call of either function.
  JsonMember value_of(const spatial::Member& member);

 private:
  JsonMember parsed(std::string_view token);

  JsonMembers members_;
  std::string key_;
};

/// How well a column holds a value.
enum class Fit : std::uint8_t {
  none,
  as_text,  ///< It is no string, and the column has its spelling.
  exact,
};

/// A value in the form that its column takes: `integer` for a boolean too. Text and JSON stay as
/// they are.
struct TypedValue {
  Fit fit = Fit::none;
  std::int64_t integer = 0;
  double real = 0;
};

/// The value must not be null.
TypedValue typed(const JsonMember& value, const Column& column);

bool is_spelled_as_integer(std::string_view number);

}  // namespace varve::datasets::output
