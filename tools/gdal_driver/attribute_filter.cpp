#include "tools/gdal_driver/attribute_filter.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ogr_swq.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "spatial/text/json_text.h"

namespace varve::gdal_driver {
namespace {

using Node = swq_expr_node;

/// Well within the limits of a store's filters.
constexpr int max_pushed_depth = 32;
constexpr std::size_t max_pushed_size = 1 << 19;

std::span<Node* const> operands_of(const Node& node) {
  return {node.papoSubExpr, static_cast<std::size_t>(node.nSubExprCount)};
}

std::string in_quotes(std::string_view text, char quote) {
  std::string quoted(1, quote);
  for (const char c : text) quoted.append(c == quote ? 2 : 1, c);
  return quoted + quote;
}

/// The key of a property's field, in quotes; empty for any other node.
std::string key_at(const Node& node, const Fields& fields) {
  if (node.eNodeType != SNT_COLUMN) return {};
  const std::optional<std::string> key = fields.key_of(node.field_index);
  return key && key != "geom" && key != "geometry" ? in_quotes(*key, '"') : "";
}

/// The constant as it is to be compared with the column; empty if the two languages could disagree.
/// GDAL ignores case when it tests texts for equality.
std::string constant_at(const Node& node, const Node& column) {
  if (node.eNodeType != SNT_CONSTANT || node.is_null != 0) return {};
  if (column.field_type == SWQ_STRING && node.field_type == SWQ_STRING) {
    const std::string_view text = node.string_value;
    const bool is_plain = spatial::is_utf8(text) && text.find_first_of("[{") != 0 &&
                          text.find('\\') == std::string_view::npos;
    return is_plain ? fmt::format("CASEI({})", in_quotes(text, '\'')) : "";
  }
  constexpr double max_exact = 0x1p53;
  const auto is_whole = [](const Node& one) {
    return one.field_type == SWQ_INTEGER || one.field_type == SWQ_INTEGER64;
  };
  if (!is_whole(column) && column.field_type != SWQ_FLOAT) return {};
  if (!is_whole(node) && node.field_type != SWQ_FLOAT) return {};
  const double number = is_whole(node) ? static_cast<double>(node.int_value) : node.float_value;
  return std::abs(number) < max_exact ? fmt::format("{}", number) : "";
}

/// GDAL's comparisons are false for a field that is not set, so at the least the key must be there.
std::string of_comparison(const Node& node, const Fields& fields) {
  const Node& column = *operands_of(node).front();
  const std::string key = key_at(column, fields);
  if (key.empty()) return {};
  std::vector<std::string> constants;
  for (const Node* const operand : operands_of(node).subspan(1))
    constants.push_back(constant_at(*operand, column));

  const bool is_text = column.field_type == SWQ_STRING;
  const int operation = std::ranges::count(constants, "") == 0 ? node.nOperation : SWQ_NE;
  if (operation == SWQ_EQ || operation == SWQ_IN)
    return fmt::format("{} IN ({})", is_text ? "CASEI(" + key + ")" : key,
                       fmt::join(constants, ", "));
  if (!is_text && (operation == SWQ_GT || operation == SWQ_GE))
    return key + " >= " + constants.at(0);
  if (!is_text && (operation == SWQ_LT || operation == SWQ_LE))
    return key + " <= " + constants.at(0);
  if (!is_text && operation == SWQ_BETWEEN)
    return fmt::format("{} BETWEEN {}", key, fmt::join(constants, " AND "));
  return key + " IS NOT NULL";
}

std::string implied_by(const Node& node, const Fields& fields, int depth) {
  if (node.eNodeType != SNT_OPERATION || node.nSubExprCount == 0 || depth > max_pushed_depth)
    return {};
  switch (node.nOperation) {
    case SWQ_AND:
    case SWQ_OR: {
      std::vector<std::string> parts;
      for (const Node* const operand : operands_of(node))
        parts.push_back(implied_by(*operand, fields, depth + 1));
      const bool is_any = node.nOperation == SWQ_OR;
      if ((std::erase(parts, "") > 0 && is_any) || parts.empty()) return {};
      return fmt::format("({})", fmt::join(parts, is_any ? " OR " : " AND "));
    }
    case SWQ_NOT: {
      const Node& operand = *operands_of(node).front();
      if (operand.eNodeType != SNT_OPERATION || operand.nOperation != SWQ_ISNULL) return {};
      const std::string key = key_at(*operands_of(operand).front(), fields);
      return key.empty() ? key : key + " IS NOT NULL";
    }
    case SWQ_EQ:
    case SWQ_NE:
    case SWQ_LT:
    case SWQ_LE:
    case SWQ_GT:
    case SWQ_GE:
    case SWQ_IN:
    case SWQ_BETWEEN:
    case SWQ_LIKE:
    case SWQ_ILIKE:
      return of_comparison(node, fields);
    default:
      return {};
  }
}

}  // namespace

std::string filter_implied_by(OGRFeatureQuery& attribute_filter, const Fields& fields) {
  const auto* const root = static_cast<const Node*>(attribute_filter.GetSWQExpr());
  std::string filter = root != nullptr ? implied_by(*root, fields, 0) : "";
  return filter.size() <= max_pushed_size ? filter : "";
}

}  // namespace varve::gdal_driver
