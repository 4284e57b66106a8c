#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "tools/report/table.h"

// An experiment describes its results as a `Report`, which knows no output format: facts, a table
// (table.h), recommendations, and figures (charts.h, drawn with svg.h). The functions at the end
// render it as text (text.cpp), as JSON or CSV (data_formats.cpp), or as HTML (page.cpp).

namespace varve::report {

/// Which configuration suits one use.
struct Recommendation {
  std::string use;
  std::string flags;
  std::string reason;
  std::vector<std::size_t> ties;  ///< The numbers of the other rows that are as good.
  double noise = 0;               ///< The share by which costs may differ and be a tie.
};

struct Figure {
  std::string caption;
  std::string svg;
};

struct Section {
  std::string title;
  std::string explanation;
  std::vector<Figure> figures;
};

/// What an experiment found. All of its strings are plain text, but for the SVG.
struct Report {
  std::string title;
  std::vector<Cell> facts = {};  ///< What was run.
  std::vector<std::string> warnings = {};
  Table table = {};
  std::string legend = {};  ///< What the table's columns mean.
  std::vector<Recommendation> recommendations = {};
  std::vector<Section> sections = {};
};

/// Renders for a terminal. A table wider than `width` is split between two groups, and continued
/// below.
std::string to_text(const Report& report, std::size_t width);

std::string to_json(const Report& report);

/// The table alone.
std::string to_csv(const Report& report);

/// One page that needs no other file.
std::string to_html(const Report& report);

}  // namespace varve::report
