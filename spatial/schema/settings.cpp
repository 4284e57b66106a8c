#include "spatial/schema/settings.h"

#include <fmt/core.h>

namespace varve::spatial {
namespace {

constexpr std::string_view manifest = "the manifest";

}  // namespace

const std::string& setting(const core::Settings& settings, std::string_view key) {
  const auto found = settings.find(key);
  if (found == settings.end())
    core::throw_damaged(manifest, fmt::format("it lacks the setting '{}'", key));
  return found->second;
}

std::string encode_box(const Box& box) { return std::string(core::bytes_of_value(box)); }

Box decode_box(std::string_view bytes) { return core::Decoder(bytes, manifest).fixed<Box>(); }

std::string encode_conditions(const std::vector<Condition>& conditions) {
  std::string bytes;
  for (const auto& [key, value] : conditions) {
    core::put_sized(bytes, key);
    core::put_varint(bytes, value ? 1 : 0);
    if (value) core::put_sized(bytes, *value);
  }
  return bytes;
}

std::vector<Condition> decode_conditions(std::string_view bytes) {
  std::vector<Condition> conditions;
  for (core::Decoder in(bytes, manifest); !in.done();) {
    Condition& condition = conditions.emplace_back(Condition{std::string(in.sized())});
    if (in.varint() != 0) condition.value = in.sized();
  }
  return conditions;
}

}  // namespace varve::spatial
