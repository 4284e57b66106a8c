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

/// The failures that a write is sure to survive once the call has returned.
enum class Durability {
  logged,  ///< Survives a crash of the process.
  synced,  ///< Survives a power cut, and so do all earlier writes.
};

/// A change to a stored feature. What it does not name stays as it is.
struct Update {
  std::optional<Geometry> geometry = std::nullopt;

  /// A JSON Merge Patch (RFC 7396): its members are set, those that are null are removed, and
  /// objects are merged in the same way. Empty means no change.
  std::string properties = {};

  /// CQL2 text, as in `Query::filter`, that must be true of the feature as it is. Empty means
  /// always.
  std::string only_if = {};
};

/// Given a feature as it is, returns its update, or nothing to leave it. Other writers wait while
/// it runs, and a call in it that would change the store throws `invalid_argument`.
using UpdateFunction = std::function<std::optional<Update>(const Feature&)>;

/// Operations that take effect atomically, in their order: each sees what those before it did.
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

  // The next four depend on what the store holds when the batch is written. One that does not apply
  // is passed over, and the others are still written; `Database::try_write` tells which. They throw
  // as `put` does, but a malformed condition is noticed only by the write.

  /// Applies if the feature exists and meets the update's condition.
  void update(const Id& id, Update update);
  void update(const Id& id, UpdateFunction decide);

  void put_if_absent(const Id& id, const Geometry& geometry, std::string_view properties = "{}");

  /// Applies if the feature exists and this CQL2 text is true of it.
  void erase_if(const Id& id, std::string condition);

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
