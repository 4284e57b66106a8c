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

}  // namespace varve::spatial
