#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <span>

#include "datasets/text/escaping.h"
#include "datasets/text/json_output.h"
#include "tools/report/report.h"

namespace varve::report {
namespace {

std::string json_text(const std::string& text) {
  std::string json;
  datasets::append_json_string(json, text);
  return json;
}

template <class Items, class Spell>
std::string with_commas(const Items& items, const Spell& spell) {
  std::string text;
  for (const auto& item : items) text.append(spell(item)).append(",");
  return text.substr(0, text.size() - 1);
}

std::string json_members(const std::vector<Cell>& cells) {
  return with_commas(cells, [](const Cell& cell) {
    return json_text(cell.key) + ':' + (cell.is_number ? cell.exact : json_text(cell.exact));
  });
}

std::string json_row(const Row& row) {
  std::vector<std::string> members;
  std::map<std::string, std::vector<std::string>> lists;
  for (const Group& group : row) {
    if (group.list.empty()) {
      members.push_back(json_members(group.cells));
    } else {
      lists[group.list].push_back('{' + json_members(group.cells) + '}');
    }
  }
  for (const auto& [name, objects] : lists)
    members.push_back(fmt::format("{}:[{}]", json_text(name), fmt::join(objects, ",")));
  return fmt::format("{{{}}}", fmt::join(members, ","));
}

std::string recommendation_members(const Recommendation& one) {
  return fmt::format(R"("use":{},"flags":{},"ties":[{}],"noise":{:.6f})", json_text(one.use),
                     json_text(one.flags), fmt::join(one.ties, ","), one.noise);
}

std::string json_recommendations(const Report& report) {
  std::vector<std::string> objects;
  objects.reserve(report.recommendations.size() + 1);
  for (const Recommendation& one : report.recommendations)
    objects.push_back('{' + recommendation_members(one) + '}');
  if (const std::optional<Advice>& advice = report.advice) {
    objects.push_back(
        fmt::format(R"({{{},"number":{},"gain":{:.6f},"command":{},"reason":{},"notes":[{}]}})",
                    recommendation_members(advice->recommendation), advice->number, advice->gain,
                    json_text(advice->command), json_text(advice->recommendation.reason),
                    with_commas(advice->notes, json_text)));
  }
  return fmt::format("{}", fmt::join(objects, ","));
}

template <class Spell>
std::string csv_line(const Row& row, const Spell& spell) {
  std::vector<std::string> cells;
  for (const bool added : {false, true}) {
    for (const Group& group : row) {
      for (const Cell& cell : group.cells) {
        if (cell.is_added == added) cells.push_back(datasets::csv_cell(spell(group, cell)));
      }
    }
  }
  return fmt::format("{}\n", fmt::join(cells, ","));
}

std::span<const Row> asked_rows(const Report& report) {
  return std::span(report.table).first(report.table.size() - report.references);
}

}  // namespace

std::string to_json(const Report& report) {
  const std::span references = std::span(report.table).last(report.references);
  return fmt::format(
      R"({{{},"warnings":[{}],"results":[{}]{},"recommendations":[{}]}})"
      "\n",
      json_members(report.facts), with_commas(report.warnings, json_text),
      with_commas(asked_rows(report), json_row),
      references.empty() ? "" : R"(,"references":[)" + with_commas(references, json_row) + ']',
      json_recommendations(report));
}

std::string to_csv(const Report& report) {
  std::string csv = csv_line(report.table.front(), [](const Group& group, const Cell& cell) {
    return cell.key + group.suffix;
  });
  for (const Row& row : asked_rows(report))
    csv += csv_line(row, [](const Group&, const Cell& cell) { return cell.exact; });
  return csv;
}

}  // namespace varve::report
