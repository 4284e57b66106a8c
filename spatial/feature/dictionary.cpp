#include "spatial/feature/dictionary.h"

namespace varve::spatial {

std::string Dictionary::encoded(std::span<const std::string_view> definitions) {
  std::string bytes;
  std::size_t offset = (definitions.size() + 1) * sizeof(std::uint32_t);
  core::put_fixed(bytes, static_cast<std::uint32_t>(offset));
  for (const std::string_view definition : definitions)
    core::put_fixed(bytes, static_cast<std::uint32_t>(offset += definition.size()));
  for (const std::string_view definition : definitions) bytes += definition;
  return bytes;
}

const char* Dictionary::read_checked(const core::FileRange& range, std::uint64_t offset,
                                     std::uint64_t size) {
  return range.read(offset, size).data();
}

void Dictionary::throw_unknown_code(const core::FileRange& range) {
  core::throw_damaged(range.path(), "a feature has a code that its dictionary lacks");
}

}  // namespace varve::spatial
