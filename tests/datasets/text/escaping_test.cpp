#include "datasets/text/escaping.h"

#include <gtest/gtest.h>

#include "tests/support/browser.h"

namespace varve::test {
namespace {

TEST(Escaping, ACsvCellIsOneCellAndNoFormula) {
  for (const auto& [text, cell] : {std::pair("plain é", "plain é"),
                                   {"", ""},
                                   {"a,b", "\"a,b\""},
                                   {"say \"no\"\n", "\"say \"\"no\"\"\n\""},
                                   {"=1+1", "'=1+1"},
                                   {" @SUM(A1,A2)", "\"' @SUM(A1,A2)\""},
                                   {"+351 22", "'+351 22"},
                                   {"-2+3", "'-2+3"},
                                   {"-8.61e2", "-8.61e2"},
                                   {"a;=1", "\"a;=1\""},
                                   {"\xff", "\xef\xbf\xbd"}}) {
    EXPECT_EQ(datasets::csv_cell(text), cell);
  }
}

TEST(Escaping, ABrowserReadsBackTheTextThatWentIntoAPage) {
  if (!has_browser()) GTEST_SKIP() << "chromium is not installed";
  const std::string text = "</script><!--<script>é &amp; ' onclick='x\u2028";
  const std::string html = datasets::html_text(text + '"');
  const std::string page =
      "<!DOCTYPE html><html><head></head><p title='" + html + "' lang=\"" + html + "\">" + html +
      "</p><script>const data = " + datasets::script_json('"' + text + R"(\"")") +
      "</script></html>";
  EXPECT_EQ(run_in_browser(page, R"(const p = document.querySelector('p');
                                    return p.title + p.lang + p.textContent + data;)"),
            text + '"' + text + '"' + text + '"' + text + '"');
  EXPECT_THROW(run_in_browser("<html><head></head><script>absent()</script></html>", "return 1"),
               std::runtime_error);
}

}  // namespace
}  // namespace varve::test
