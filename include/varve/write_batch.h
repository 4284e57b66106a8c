#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "varve/feature.h"

namespace varve {

/// The failures that a write is sure to survive once the call has returned. Threads that make
/// `synced` writes at the same time share one sync.
enum class Durability {
  logged,  ///< Survives a crash of the process.
  synced,  ///< Survives a power cut, and so do all earlier writes.
};

/// A change to a stored feature. Members left at their defaults change nothing.
struct Update {
  /// The new geometry. `nullopt` keeps the stored geometry, and `Geometry()` removes it.
  std::optional<Geometry> geometry = std::nullopt;

  /// A JSON Merge Patch (RFC 7396) for the properties: each member of the patch is set, a null
  /// member removes the property, and nested objects are merged in the same way. The empty string
  /// keeps the properties.
  std::string properties = {};

  /// A CQL2 condition, as in `Query::filter`. The update applies only if the condition is true of
  /// the stored feature. The empty string means no condition.
  std::string only_if = {};
};

/// Receives the stored feature, and returns an update for it, or `nullopt` to leave it unchanged.
/// Other writers wait while the function runs. If the function tries to change the store, that call
/// throws `invalid_argument`.
using UpdateFunction = std::function<std::optional<Update>(const Feature&)>;

/// A list of operations that `Database::write` applies atomically and in order. Each operation sees
/// the effects of the operations before it.
class WriteBatch {
 public:
  /// The most bytes of geometry and properties in one batch, and so in one feature.
  static constexpr std::size_t max_bytes = std::size_t{1} << 30;

  /// Adds a feature, or replaces the feature with this id. Throws `invalid_argument` if
  /// `properties` is not a JSON object or `null`, or if the id is not UTF-8. Throws
  /// `limit_exceeded` if the id is longer than `Id::max_size`, or if the batch would pass
  /// `max_bytes`. In each case the batch is left as it was.
  void put(const Id& id, const Geometry& geometry, std::string_view properties = "{}");

  /// Removes the feature with this id. It is not an error if there is none.
  void erase(const Id& id);

  // The next four operations depend on what the store holds when the batch is written. An operation
  // that does not apply is skipped, and the rest of the batch is still written;
  // `Database::try_write` reports which applied. These calls throw as `put` does, but a malformed
  // condition is detected only when the batch is written.

  /// Changes a feature, if it exists and meets the update's condition. Never adds a feature.
  void update(const Id& id, Update update);

  /// Changes a feature, if it exists, by the update that `decide` returns when the batch is
  /// written. Throws `invalid_argument` if `decide` is empty.
  void update(const Id& id, UpdateFunction decide);

  /// Adds a feature, if no feature has this id.
  void put_if_absent(const Id& id, const Geometry& geometry, std::string_view properties = "{}");

  /// Removes a feature, if it exists and the CQL2 `condition` is true of it. Throws
  /// `invalid_argument` if the condition is empty.
  void erase_if(const Id& id, std::string condition);

  /// The number of operations. Writing a batch does not clear it.
  std::size_t size() const { return operations_.size(); }
  bool empty() const { return operations_.empty(); }
  void clear();

 private:
  friend struct detail::Access;

  struct Operation {
    Id id;
    std::optional<Box> bounds;
    std::uint32_t offset = 0;       // Of the record in `records_`.
    std::uint32_t size = 0;         // Zero for an erase or an update.
    std::uint32_t conditional = 0;  // Zero, or its position in `conditionals_` plus one.
  };

  struct Conditional {
    enum class Kind : std::uint8_t { put_if_absent, erase_if, update };

    Kind kind;
    Update update = {};
    UpdateFunction decide = {};
  };

  void make_last_conditional(Conditional conditional);

  std::vector<Operation> operations_;
  std::string records_;
  std::vector<Conditional> conditionals_;
};

}  // namespace varve
