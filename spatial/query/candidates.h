#pragma once

#include <optional>
#include <string_view>

#include "core/base/key.h"

namespace varve::spatial {

/// A feature that matches a query. Its bytes last as long as the version.
struct Hit {
  core::Key id;
  std::string_view record;  ///< May be left out, unless features were asked for.
  std::optional<double> distance = std::nullopt;
};

}  // namespace varve::spatial
