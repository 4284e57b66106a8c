#include "tools/gdal_driver/feature_numbers.h"

#include "core/base/hash.h"
#include "tools/gdal_driver/id_families.h"

namespace varve::gdal_driver {
namespace {

/// A power of ten, so that an id is legible in the digits of its FID.
constexpr std::int64_t numbers_per_family = 1'000'000'000'000'000'000;
constexpr std::int64_t first_hash = numbers_per_family * std::ssize(id_families);
constexpr std::uint64_t hashes = 4 * numbers_per_family;

bool is_hash(std::int64_t number) { return number >= first_hash; }

}  // namespace

std::int64_t feature_number(const Id& id) {
  std::int64_t first = 0;
  for (const IdFamily family : id_families) {
    const std::optional<std::int64_t> number = number_of(id, family);
    if (number && *number >= 0 && *number < numbers_per_family) return first + *number;
    first += numbers_per_family;
  }
  return first_hash + static_cast<std::int64_t>(core::hash(id.to_string(), 0) % hashes);
}

bool FeatureNumbers::needs_store(std::int64_t number) const { return is_hash(number) && !hashed_; }

std::optional<Id> FeatureNumbers::id_of(std::int64_t number, const Reader& store) {
  if (number < 0) return std::nullopt;
  if (!is_hash(number)) {
    return numbered_id(id_families.at(static_cast<std::size_t>(number / numbers_per_family)),
                       number % numbers_per_family);
  }
  if (!hashed_) {
    std::unordered_map<std::int64_t, Id> all;
    for (const Id& id : store.ids()) {
      if (const std::int64_t own = feature_number(id); is_hash(own)) all.emplace(own, id);
    }
    hashed_ = std::move(all);
  }
  const auto found = hashed_->find(number);
  return found == hashed_->end() ? std::nullopt : std::optional(found->second);
}

void FeatureNumbers::see(const Id& id) {
  if (!hashed_) return;
  if (const std::int64_t number = feature_number(id); is_hash(number)) hashed_->emplace(number, id);
}

}  // namespace varve::gdal_driver
