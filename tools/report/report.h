#pragma once

#include <cstddef>
#include <optional>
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

/// The one configuration to take. A page opens with it, and text ends with it.
struct Advice {
  Recommendation recommendation;
  std::size_t row = 0;     ///< Its position in the table.
  std::size_t number = 0;  ///< What the table calls it.
  double gain = 0;         ///< The share of the time that it saves.
  std::string headline = {};
  std::string command = {};
  std::vector<std::string> notes = {};
  Figure chart = {};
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
  std::optional<Advice> advice = std::nullopt;

  /// How many rows at the end of the table were not asked for. JSON lists them apart, and CSV not
  /// at all.
  std::size_t references = 0;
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
