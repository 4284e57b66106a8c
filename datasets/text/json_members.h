#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace varve::datasets {

struct JsonMember {
  enum class Kind : std::uint8_t { null, boolean, number, string, container };

  std::string_view key;
  Kind kind = Kind::null;
  std::string_view text;  ///< What a string stands for, or else the JSON as it is spelled.
};

/// Adds a member to the object that `object` is the unfinished text of.
void append_member(std::string& object, const JsonMember& member);

/// Takes apart the outermost level of JSON that is known to be sound, and converts no number.
class JsonMembers {
 public:
  JsonMembers();
  ~JsonMembers();

  /// Those of an object, or with no keys those of an array; none of `null`. They are valid until
  /// the next call.
  std::span<const JsonMember> of(std::string_view json);

 private:
  struct Parser;

  std::unique_ptr<Parser> parser_;
  std::string json_;
  std::vector<JsonMember> members_;
};

}  // namespace varve::datasets
