#include <fmt/core.h>

#include "datasets/text/escaping.h"
#include "tools/report/report.h"

namespace varve::report {
namespace {

using datasets::html_text;

constexpr std::string_view page_style =
#include "report.css.inc"
    ;

constexpr std::string_view page_script =
#include "report.js.inc"
    ;

constexpr std::string_view page_frame = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}<script>{3}</script>
</body>
</html>
)";

std::string facts_html(const Report& report) {
  std::string html = "<dl>\n";
  for (const Cell& fact : report.facts) {
    if (fact.heading.empty()) continue;
    html += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>\n", html_text(fact.heading),
                        html_text(fact.shown));
  }
  html += "</dl>\n";
  for (const std::string& warning : report.warnings)
    html += fmt::format("<p class=\"warning\"><b>Warning:</b> {}.</p>\n", html_text(warning));
  return html;
}

std::string figure_html(const Figure& figure) {
  return fmt::format("<figure><figcaption>{}</figcaption>{}</figure>\n", html_text(figure.caption),
                     figure.svg);
}

std::string advice_html(const Advice& advice) {
  std::string notes;
  for (const std::string& note : advice.notes) notes += fmt::format("<p>{}</p>\n", html_text(note));
  return fmt::format(R"(<section class="advice"><div><h2>{}</h2>
<pre><code>{}</code></pre>
<p class="reason">{}</p></div>
{}<div class="notes">{}</div></section>
)",
                     html_text(advice.headline), html_text(advice.command),
                     html_text(advice.recommendation.reason), figure_html(advice.chart), notes);
}

std::string recommendations_html(const std::vector<Recommendation>& recommendations,
                                 std::string_view title) {
  if (recommendations.empty()) return "";
  std::string html = fmt::format("<section><h2>{}</h2><div class=\"grid\">\n", title);
  for (const Recommendation& one : recommendations) {
    html += fmt::format("<article><h3>{}</h3><code>{}</code><p>{}</p></article>\n",
                        html_text(one.use), html_text(one.flags), html_text(one.reason));
  }
  return html + "</div></section>\n";
}

/// Renders a row. `spell` returns the HTML for one cell, given the cell and its attributes.
template <class Spell>
std::string row_html(const Row& row, bool is_advised, const Spell& spell) {
  std::string html = is_advised ? R"(<tr class="advised">)" : "<tr>";
  for (const Group& group : row) {
    for (const Cell& cell : group.cells) {
      html += spell(cell, fmt::format(R"(class="{}{}")", cell.is_number ? "number" : "words",
                                      &cell == group.cells.data() ? " first" : ""));
    }
  }
  return html + "</tr>\n";
}

std::string table_html(const Report& report) {
  const Table table = shown_part(report.table);
  std::string html = R"(<section><h2>Results</h2><div class="wide"><table><thead><tr>)";
  for (const Group& group : table.front()) {
    html += fmt::format(R"(<th class="first" colspan="{}">{}</th>)", group.cells.size(),
                        html_text(group.heading));
  }
  html +=
      "</tr>\n" +
      row_html(table.front(), false, [](const Cell& cell, const std::string& attributes) {
        return fmt::format("<th {}><button>{}</button></th>", attributes, html_text(cell.heading));
      });
  html += "</thead><tbody>\n";
  for (const Row& row : table) {
    const bool is_advised = report.advice && &row == &table[report.advice->row];
    html += row_html(row, is_advised, [](const Cell& cell, const std::string& attributes) {
      return fmt::format(R"(<td {} data-value="{}">{}</td>)", attributes, html_text(cell.exact),
                         html_text(cell.shown));
    });
  }
  return html +
         fmt::format("</tbody></table></div>\n<p>{}{} Click a heading to sort.</p></section>\n",
                     report.advice ? "★ is the recommended row. " : "", html_text(report.legend));
}

std::string section_html(const Section& section) {
  if (section.figures.empty()) return "";
  std::string html = fmt::format("<section><h2>{}</h2><p>{}</p><div class=\"grid\">\n",
                                 html_text(section.title), html_text(section.explanation));
  for (const Figure& figure : section.figures) html += figure_html(figure);
  return html + "</div></section>\n";
}

}  // namespace

std::string to_html(const Report& report) {
  std::string body = report.advice
                         ? advice_html(*report.advice) + facts_html(report) + table_html(report) +
                               recommendations_html(report.recommendations, "For one use alone")
                         : facts_html(report) +
                               recommendations_html(report.recommendations, "Recommendations") +
                               table_html(report);
  for (const Section& section : report.sections) body += section_html(section);
  return fmt::format(page_frame, html_text(report.title), page_style, body, page_script);
}

}  // namespace varve::report
