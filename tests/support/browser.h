#pragma once

#include <string>
#include <string_view>

namespace varve::test {

/// Whether `chromium` is on the PATH. A test that needs it skips without.
bool has_browser();

/// Opens a page in headless Chromium and, once it has loaded, runs `script` as the body of an async
/// function. Returns what that returns, as text. Throws if it, or a script of the page, throws.
///
/// The page must have a plain `<head>` tag, and allow inline scripts.
std::string run_in_browser(std::string page, std::string_view script);

}  // namespace varve::test
