#include "spatial/filter/tag_query.h"

#include "core/base/coding.h"
#include "core/base/hash.h"
#include "spatial/text/json_member.h"

namespace varve::spatial {

std::uint16_t fingerprint_of_text(std::string_view text) {
  const std::optional<double> number = decimal_number(text);
  return number ? fingerprint_of_number(*number) : static_cast<std::uint16_t>(core::hash(text, 0));
}

std::uint16_t fingerprint_of_number(double number) {
  // Adding zero turns -0 into 0.
  return static_cast<std::uint16_t>(core::hash(core::bytes_of_value(number + 0.0), 0));
}

std::uint16_t fingerprint_of_token(std::string_view token) {
  std::string scratch;
  return fingerprint_of_text(token.starts_with('"') ? text_of(token, scratch).value_or("") : token);
}

}  // namespace varve::spatial
