#pragma once

#include <string>
#include <string_view>

namespace varve::spatial {

/// Appends the result of a JSON Merge Patch (RFC 7396). Both texts must be valid JSON, but the
/// target may be empty. Members keep their order and their spelling, and new ones go last.
void append_patched(std::string& out, std::string_view target, std::string_view patch);

}  // namespace varve::spatial
