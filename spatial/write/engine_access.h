#pragma once

#include <memory>
#include <utility>

#include "core/engine.h"
#include "varve/database.h"

namespace varve::detail {

/// The friend of `Database`. The rest of the library calls the two functions below.
struct EngineAccess {
  static core::Engine& engine(const Database& database) { return database.engine(); }
  static Database database(std::unique_ptr<core::Engine> engine) {
    return Database(std::move(engine));
  }
};

}  // namespace varve::detail

namespace varve::spatial {

/// Throws `closed` if the database has been moved from.
inline core::Engine& engine_of(const Database& database) {
  return detail::EngineAccess::engine(database);
}

/// Wraps an engine whose trees are those of a `Schema`.
inline Database database_of(std::unique_ptr<core::Engine> engine) {
  return detail::EngineAccess::database(std::move(engine));
}

}  // namespace varve::spatial
