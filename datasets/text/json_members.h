#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// Text handling that readers and writers share. Properties stay JSON text throughout, so numbers
// keep their spelling: `JsonMembers` splits an object, json_output.h builds one, and json_values.h
// and id_property.h read single values. escaping.h makes text safe for HTML and CSV,
// property_names.h makes column names unique, and errors.h throws the errors for bad input.

namespace varve::datasets {

struct JsonMember {
  enum class Kind : std::uint8_t { null, boolean, number, string, container };

  std::string_view key;
  Kind kind = Kind::null;
  std::string_view text;  ///< The unescaped value of a string, or else the raw JSON.
};

/// Appends a member to `object`, the text of a JSON object that is not closed yet.
void append_member(std::string& object, const JsonMember& member);

/// Splits the top level of a JSON value that is known to be valid. Numbers stay text.
class JsonMembers {
 public:
  JsonMembers();
  ~JsonMembers();

  /// Returns the members of an object, the elements of an array with empty keys, or nothing for
  /// `null`. The result is valid until the next call.
  std::span<const JsonMember> of(std::string_view json);

 private:
  struct Parser;

  std::unique_ptr<Parser> parser_;
  std::string json_;
  std::vector<JsonMember> members_;
};

}  // namespace varve::datasets
