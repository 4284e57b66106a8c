#include "datasets/output/table.h"
#include "datasets/output/text_formats.h"
#include "datasets/text/escaping.h"

namespace varve::datasets::output {
namespace {

/// Strings are always quoted, so that a reader can tell "1" from 1, and "" from a missing value.
std::string spelled_cell(const Cell& cell) {
  const std::string text = csv_cell(cell.text);
  return cell.is_string && !text.starts_with('"') ? '"' + text + '"' : text;
}

}  // namespace

void write_csv(Selection& selection, OutputFile& file) {
  ColumnSurvey survey(selection.contents().columns);
  selection.survey([&](const Feature& feature) { survey.see(feature); });
  Table table(columns_of(survey, selection.contents().has_distances, {.reserved_names = {"WKT"}}));

  for (const Column& column : table.columns()) file.write(csv_cell(column.name) + ',');
  file.write("WKT\n");
  std::string line;
  selection.write([&](const Feature& feature) {
    line.clear();
    for (const Cell& cell : table.row(feature)) {
      if (cell.is_set) line += spelled_cell(cell);
      line += ',';
    }
    // WKT needs no escaping: it contains no quotes, and never looks like a formula.
    if (const std::string wkt = feature.geometry().to_wkt(); !wkt.empty()) line += '"' + wkt + '"';
    file.write(line += '\n');
  });
}

}  // namespace varve::datasets::output
