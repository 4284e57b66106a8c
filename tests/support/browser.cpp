#include "tests/support/browser.h"

#include <fmt/core.h>
#include <unistd.h>

#include <stdexcept>

#include "tests/support/scratch.h"

namespace varve::test {
namespace {

/// The answer takes the place of the page, in percent-encoding, which a dump leaves as it is.
constexpr std::string_view driver = R"(<script>
const thrown = [];
addEventListener('error', event => thrown.push(event.message));
addEventListener('load', async () => {{
  const answer = await (async () => {{ {} }})().catch(error => thrown.push(error));
  document.documentElement.textContent =
      (thrown.length ? 'threw:' : 'returned:') + encodeURIComponent(thrown[0] ?? answer) + ';';
}});
</script>)";

std::string percent_decoded(std::string_view text) {
  std::string bytes;
  for (std::size_t i = 0; i < text.size(); i += text[i] == '%' ? 3U : 1U) {
    bytes += text[i] == '%'
                 ? static_cast<char>(std::stoi(std::string(text.substr(i + 1, 2)), nullptr, 16))
                 : text[i];
  }
  return bytes;
}

}  // namespace

bool has_browser() { return shell(Scratch(), "command -v chromium").status == 0; }

std::string run_in_browser(std::string page, std::string_view script) {
  constexpr std::string_view head = "<head>";
  const Scratch scratch;
  // The mark settles the encoding, whose declaration the driver pushes far from the start.
  page.insert(page.find(head) + head.size(), fmt::format(driver, script));
  scratch.write("page.html", "\xef\xbb\xbf" + page);
  // Chromium refuses to start as root with a sandbox.
  const Outcome outcome = shell(
      scratch,
      fmt::format("HOME=$PWD chromium --headless --disable-gpu --disable-quic --no-first-run "
                  "--disable-background-networking --disable-component-update --disable-sync "
                  "--user-data-dir=profile --window-size=1200,900 --virtual-time-budget=10000 {} "
                  "--dump-dom \"file://$PWD/page.html\"",
                  ::geteuid() == 0 ? "--no-sandbox" : ""));
  const std::string& dump = outcome.out;
  const std::size_t colon = dump.find(':');
  const bool has_answer = dump.ends_with(";</html>\n") && colon != std::string::npos;
  if (!has_answer) throw std::runtime_error("the script did not end:\n" + outcome.err);
  const std::string answer = percent_decoded(dump.substr(colon + 1, dump.rfind(';') - colon - 1));
  if (!dump.substr(0, colon).ends_with("returned")) throw std::runtime_error(answer);
  return answer;
}

}  // namespace varve::test
