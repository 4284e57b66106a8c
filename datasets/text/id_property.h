#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "varve/id.h"

namespace varve::datasets {

/// Reads the id of a feature from one of its properties. For one thread at a time.
class IdPropertyReader {
 public:
  IdPropertyReader();
  ~IdPropertyReader();

  /// Nothing if the property is absent, null or empty. Throws `invalid_input` if it is neither a
  /// string nor a number, or if the properties up to it are not JSON.
  std::optional<Id> read(std::string_view properties, std::string_view key);

 private:
  struct Parser;

  std::unique_ptr<Parser> parser_;
  std::string padded_;
};

}  // namespace varve::datasets
