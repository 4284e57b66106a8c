#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "tools/report/table.h"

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

/// For a terminal. A table wider than `width` is continued below, between two of its groups.
std::string to_text(const Report& report, std::size_t width);

std::string to_json(const Report& report);

/// The table alone.
std::string to_csv(const Report& report);

/// One page that needs no other file.
std::string to_html(const Report& report);

}  // namespace varve::report
