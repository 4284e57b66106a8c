#include "core/tree/component.h"

#include <fmt/core.h>

#include <cassert>
#include <stdexcept>

#include "core/io/checked_file.h"

namespace varve::core {

std::shared_ptr<const Component> Component::slice(BlockRange /*range*/) const {
  throw std::logic_error("this kind of component cannot be sliced");
}

void Component::verify() const { file().verify(); }

void Component::require_entries(std::uint64_t found) const {
  if (found == record_.contents.entries) return;
  throw_damaged(file().path(), fmt::format("it has {} entries, and should have {}", found,
                                           record_.contents.entries));
}

std::uint64_t size_of(const Components& components) {
  std::uint64_t total = 0;
  for (const auto& component : components) total += component->size();
  return total;
}

std::unique_ptr<Bounds> bounds_of(const Components& components) {
  assert(!components.empty());
  std::unique_ptr<Bounds> all;
  for (const auto& component : components)
    all = component->bounds().united(all ? *all : component->bounds());
  return all;
}

Components overlapping(const Components& components, const Bounds& bounds) {
  Components found;
  for (const auto& component : components) {
    if (component->bounds().overlaps(bounds)) found.push_back(component);
  }
  return found;
}

}  // namespace varve::core
