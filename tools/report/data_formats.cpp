#include <fmt/format.h>

#include <map>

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

std::string json_recommendation(const Recommendation& one) {
  return fmt::format(R"({{"use":{},"flags":{},"ties":[{}],"noise":{:.6f}}})", json_text(one.use),
                     json_text(one.flags), fmt::join(one.ties, ","), one.noise);
}

template <class Spell>
std::string csv_line(const Row& row, const Spell& spell) {
  const auto spell_group = [&](const Group& group) {
    return with_commas(group.cells,
                       [&](const Cell& cell) { return datasets::csv_cell(spell(group, cell)); });
  };
  return with_commas(row, spell_group) + '\n';
}

}  // namespace

std::string to_json(const Report& report) {
  return fmt::format(R"({{{},"warnings":[{}],"results":[{}],"recommendations":[{}]}})"
                     "\n",
                     json_members(report.facts), with_commas(report.warnings, json_text),
                     with_commas(report.table, json_row),
                     with_commas(report.recommendations, json_recommendation));
}

std::string to_csv(const Report& report) {
  std::string csv = csv_line(report.table.front(), [](const Group& group, const Cell& cell) {
    return cell.key + group.suffix;
  });
  for (const Row& row : report.table)
    csv += csv_line(row, [](const Group&, const Cell& cell) { return cell.exact; });
  return csv;
}

}  // namespace varve::report
