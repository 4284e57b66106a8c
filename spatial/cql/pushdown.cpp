#include "spatial/cql/pushdown.h"

#include <algorithm>
#include <span>
#include <utility>

#include "rtree/entry/boxes.h"
#include "spatial/cql/evaluation.h"

namespace varve::spatial::cql {
namespace {

/// The key of `key IS NOT NULL`; null for any other condition.
const std::string* key_required_by(const Expression& condition) {
  if (condition.op != Operator::negation || condition.operands[0].op != Operator::is_null)
    return nullptr;
  const Expression& operand = condition.operands[0].operands[0];
  return operand.op == Operator::property && !operand.is_geometry() ? &operand.text : nullptr;
}

/// The literals of `key = literal` or `key IN (literals)`; none for any other condition.
std::span<const Expression> literals_sought_by(const Expression& condition) {
  if (condition.op != Operator::equal && condition.op != Operator::in) return {};
  const std::span operands = condition.operands;
  const bool is_reversed = condition.op == Operator::equal && operands[1].op == Operator::property;
  const std::span others = is_reversed ? operands.first(1) : operands.subspan(1);
  const auto has_fingerprint = [](const Expression& other) {
    return other.op == Operator::literal && other.literal.kind != Value::Kind::instant;
  };
  if (operands[is_reversed ? 1 : 0].op != Operator::property ||
      !std::ranges::all_of(others, has_fingerprint))
    return {};
  return others;
}

/// A condition of `where` that means the same. The two differ on numbers, arrays and objects.
std::optional<Condition> as_where(const Expression& condition) {
  if (const std::string* const key = key_required_by(condition)) return Condition{*key};
  const std::span<const Expression> literals = literals_sought_by(condition);
  if (literals.size() != 1 || literals[0].literal.kind != Value::Kind::text) return std::nullopt;
  const std::string& text = literals[0].text;
  if (text.find_first_of("[{+-.0123456789") == 0) return std::nullopt;
  return Condition{condition.operands[literals.data() == condition.operands.data() ? 1 : 0].text,
                   text};
}

bool is_search(const Expression& condition) {
  return condition.op == Operator::spatial && condition.operands[0].is_geometry() &&
         (condition.place->window || condition.place->geometry);
}

/// A box that the box of every feature which meets the condition meets, if there is a plain one.
std::optional<Box> reach_of(const Expression& condition) {
  if (is_search(condition)) {
    const Query& place = *condition.place;
    const std::optional<Box> box = place.geometry ? place.geometry->bounds() : place.window;
    return box && box->west <= box->east ? box : std::nullopt;
  }
  if (condition.op != Operator::all && condition.op != Operator::any) return std::nullopt;
  Box united = rtree::no_box;
  for (const Expression& operand : condition.operands) {
    const std::optional<Box> own = reach_of(operand);
    if (own.has_value() == (condition.op == Operator::all)) return own;
    united = rtree::unite(united, own.value_or(rtree::no_box));
  }
  return condition.op == Operator::any ? std::optional(united) : std::nullopt;
}

/// Whether the expression reads no geometry, and no key but `key`. It sets a null `key`.
bool reads_only(const Expression& expression, const std::string*& key) {
  if (expression.op == Operator::spatial ||
      (expression.op == Operator::is_null && expression.operands[0].is_geometry()))
    return false;
  if (expression.op == Operator::property) {
    if (key == nullptr) key = &expression.text;
    return *key == expression.text;
  }
  return std::ranges::all_of(expression.operands,
                             [&](const Expression& operand) { return reads_only(operand, key); });
}

std::optional<std::vector<std::uint16_t>> fingerprints_sought_by(const Expression& condition) {
  std::vector<std::uint16_t> all;
  for (const Expression& literal : literals_sought_by(condition)) {
    all.push_back(literal.literal.kind == Value::Kind::number
                      ? fingerprint_of_number(static_cast<double>(literal.literal.number))
                      : fingerprint_of_text(literal.text));
  }
  std::ranges::sort(all);
  all.erase(std::ranges::unique(all).begin(), all.end());
  return all.empty() ? std::nullopt : std::optional(std::move(all));
}

std::optional<TagPart> test_of(const Expression& condition) {
  if (const std::string* const key = key_required_by(condition))
    return TagPart{{.key = *key}, true};
  const std::string* key = nullptr;
  if (!reads_only(condition, key) || key == nullptr || truth_for_value(condition, {}) == Truth::yes)
    return std::nullopt;
  const auto holds = [&condition](std::string_view token) {
    return truth_for_value(condition, token) == Truth::yes;
  };
  return TagPart{{.key = *key, .fingerprints = fingerprints_sought_by(condition), .holds = holds},
                 true};
}

void add_keys_in_place_of_texts(const Expression& expression, std::vector<ComparedKey>& keys) {
  const Operator op = expression.op;
  for (const Expression& operand : expression.operands) {
    const bool follows_sign =
        op >= Operator::equal && op <= Operator::in && &operand != expression.operands.data();
    const Expression* bare = &operand;
    while (bare->op == Operator::fold_case || bare->op == Operator::fold_accents)
      bare = bare->operands.data();
    if (follows_sign && bare->op == Operator::property) {
      const Expression& first = expression.operands.front();
      keys.push_back({bare->text, first.op == Operator::property ? first.text : "", bare->offset});
    }
    add_keys_in_place_of_texts(operand, keys);
  }
}

}  // namespace

std::optional<Expression> move_into_query(Expression filter, Query& query) {
  const auto has_place = [&] { return query.window || query.geometry; };
  const auto is_moved = [&](const Expression& condition) {
    if (std::optional<Condition> where = as_where(condition)) {
      query.where.push_back(std::move(*where));
      return true;
    }
    if (has_place() || !is_search(condition)) return false;
    query.window = condition.place->window;
    query.geometry = condition.place->geometry;
    query.predicate = condition.place->predicate;
    return true;
  };
  if (is_moved(filter)) return std::nullopt;
  if (filter.op == Operator::all) {
    std::erase_if(filter.operands, is_moved);
    if (filter.operands.empty()) return std::nullopt;
  }
  if (const std::optional<Box> reach = has_place() ? std::nullopt : reach_of(filter)) {
    query.window = reach;
    query.predicate = Predicate::envelope;
  }
  return filter;
}

std::optional<TagPart> tag_part_of(const Expression& condition) {
  if (condition.op != Operator::all && condition.op != Operator::any) return test_of(condition);
  const bool needs_all = condition.op == Operator::all;
  TagPart whole{{needs_all ? TagQuery::Kind::all : TagQuery::Kind::any}, true};
  for (const Expression& operand : condition.operands) {
    std::optional<TagPart> part = tag_part_of(operand);
    if (!part && !needs_all) return std::nullopt;
    whole.is_exact = whole.is_exact && part && part->is_exact;
    if (part) whole.query.operands.push_back(std::move(part->query));
  }
  if (whole.query.operands.empty()) return std::nullopt;
  if (whole.query.operands.size() == 1)
    whole.query = TagQuery(std::move(whole.query.operands.front()));
  return whole;
}

std::vector<ComparedKey> keys_in_place_of_texts(const Expression& filter) {
  std::vector<ComparedKey> keys;
  add_keys_in_place_of_texts(filter, keys);
  std::ranges::stable_sort(keys, {}, &ComparedKey::key);
  keys.erase(std::ranges::unique(keys, {}, &ComparedKey::key).begin(), keys.end());
  return keys;
}

}  // namespace varve::spatial::cql
