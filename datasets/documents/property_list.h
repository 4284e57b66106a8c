#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "datasets/text/json_view.h"

namespace varve::datasets {

/// Builds the properties of one feature. A repeated name becomes `name_2`.
class PropertyList {
 public:
  void add_text(std::string_view name, std::string_view text);
  void add_json(std::string_view name, std::string_view json);
  void add_all(JsonView object);

  /// Adds a number if the text is one, as XML Schema spells them, and otherwise the text.
  void add_number(std::string_view name, std::string_view text);

  std::string json() const;

 private:
  std::vector<std::string> names_;
  std::vector<std::string> values_;
};

}  // namespace varve::datasets
