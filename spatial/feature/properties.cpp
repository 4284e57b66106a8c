#include "spatial/feature/properties.h"

#include <algorithm>
#include <array>
#include <utility>

namespace varve::spatial {

void Properties::take_escapes() {
  while (dictionary_ != nullptr && bytes_.starts_with(escape_code)) {
    core::Decoder in(bytes_.substr(1), "a feature");
    if (in.sized().empty()) dictionary_ = nullptr;
    bytes_ = in.rest();
  }
}

std::string_view Properties::definitions_in(std::string_view packed) {
  if (!packed.starts_with(escape_code)) return {};
  return core::Decoder(packed.substr(1), "a feature").sized();
}

void Properties::write_json(std::string& out) const {
  if (dictionary_ == nullptr) {
    out = bytes_;
    return;
  }
  // The text is gathered on the stack, so that `out` is usually sized and filled once.
  std::array<char, 1024> buffer;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  std::size_t size = 0;
  char separator = '{';
  out.clear();
  for_each_member([&](const Member& member) {
    const auto [prefix, suffix] = member;
    if (size + prefix.size() + suffix.size() + 2 > buffer.size()) {
      out.append(buffer.data(), std::exchange(size, 0));
      out.append(1, std::exchange(separator, ',')).append(prefix).append(suffix);
      return;
    }
    buffer[size] = std::exchange(separator, ',');
    std::ranges::copy(suffix, std::ranges::copy(prefix, &buffer[size + 1]).out);
    size += 1 + prefix.size() + suffix.size();
  });
  if (separator == '{') buffer[size++] = '{';
  buffer[size++] = '}';
  out.append(buffer.data(), size);
}

void Properties::write_json(std::string& out, std::span<const std::string> names) const {
  out = '{';
  for (const std::string& name : names) {
    any_member([&](const Member& member) {
      if (!spells(member.name(), name)) return false;
      out.append(out.size() > 1 ? "," : "")
          .append(member.name())
          .append(":")
          .append(member.value());
      return true;
    });
  }
  out += '}';
}

std::size_t Properties::json_size() const {
  if (dictionary_ == nullptr) return bytes_.size();
  std::size_t size = 1;
  for_each_member(
      [&](const Member& member) { size += member.prefix.size() + member.suffix.size() + 1; });
  return std::max<std::size_t>(size, 2);
}

std::string_view Properties::find(std::string_view name) const {
  std::string_view value;
  any_member([&](const Member& member) {
    if (!spells(member.name(), name)) return false;
    value = member.value();
    return true;
  });
  return value == "null" ? std::string_view() : value;
}

}  // namespace varve::spatial
