#include "datasets/arrow/slots.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"

namespace varve::datasets::arrow {
namespace {

using TypeKind = Type::Kind;

struct KnownFormat {
  std::string_view format;  ///< Parameters follow one that ends in a colon.
  TypeKind kind;
  std::int64_t width = 0;
  int scale = 0;
  Type::Layout layout = Type::Layout::offsets;
};

constexpr auto known_formats = std::to_array<KnownFormat>({
    {"n", TypeKind::null},
    {"b", TypeKind::boolean},
    {"c", TypeKind::integer, 1},
    {"s", TypeKind::integer, 2},
    {"i", TypeKind::integer, 4},
    {"l", TypeKind::integer, 8},
    {"C", TypeKind::unsigned_integer, 1},
    {"S", TypeKind::unsigned_integer, 2},
    {"I", TypeKind::unsigned_integer, 4},
    {"L", TypeKind::unsigned_integer, 8},
    {"e", TypeKind::real, 2},
    {"f", TypeKind::real, 4},
    {"g", TypeKind::real, 8},
    {"d:", TypeKind::decimal, 16, 0, Type::Layout::fixed},
    {"u", TypeKind::text, 4},
    {"U", TypeKind::text, 8},
    {"vu", TypeKind::text, 0, 0, Type::Layout::views},
    {"z", TypeKind::binary, 4},
    {"Z", TypeKind::binary, 8},
    {"vz", TypeKind::binary, 0, 0, Type::Layout::views},
    {"w:", TypeKind::binary, 0, 0, Type::Layout::fixed},
    {"tdD", TypeKind::date, 4},
    {"tdm", TypeKind::date, 8, 3},
    {"tts", TypeKind::time, 4},
    {"ttm", TypeKind::time, 4, 3},
    {"ttu", TypeKind::time, 8, 6},
    {"ttn", TypeKind::time, 8, 9},
    {"tss:", TypeKind::timestamp, 8},
    {"tsm:", TypeKind::timestamp, 8, 3},
    {"tsu:", TypeKind::timestamp, 8, 6},
    {"tsn:", TypeKind::timestamp, 8, 9},
    {"tDs", TypeKind::duration, 8},
    {"tDm", TypeKind::duration, 8, 3},
    {"tDu", TypeKind::duration, 8, 6},
    {"tDn", TypeKind::duration, 8, 9},
    {"+l", TypeKind::list, 4},
    {"+L", TypeKind::list, 8},
    {"+vl", TypeKind::list, 4, 0, Type::Layout::views},
    {"+vL", TypeKind::list, 8, 0, Type::Layout::views},
    {"+w:", TypeKind::list, 0, 0, Type::Layout::fixed},
    {"+m", TypeKind::map, 4},
    {"+s", TypeKind::structure},
    {"+r", TypeKind::runs},
});

/// Takes a number and the comma after it.
int take_parameter(std::string_view& parameters, int usual) {
  std::from_chars(parameters.begin(), parameters.end(), usual);
  parameters.remove_prefix(std::min(parameters.find(','), parameters.size() - 1) + 1);
  return usual;
}

/// Returns false for a format that is not known.
bool parse_format(std::string_view format, Type& type) {
  const std::size_t colon = format.find(':');
  const std::string_view stem =
      colon == std::string_view::npos ? format : format.substr(0, colon + 1);
  const auto* const known = std::ranges::find(known_formats, stem, &KnownFormat::format);
  if (known == known_formats.end()) return false;
  type.kind = known->kind;
  type.width = known->width;
  type.scale = known->scale;
  type.layout = known->layout;
  std::string_view parameters = format.substr(stem.size());
  type.has_zone = type.kind == TypeKind::timestamp && !parameters.empty();
  if (type.layout != Type::Layout::fixed) return true;
  if (parameters.empty()) return false;
  type.width = take_parameter(parameters, -1);
  if (type.kind != TypeKind::decimal) return type.width >= 0;
  type.scale = parameters.empty() ? 0 : take_parameter(parameters, 0);
  type.width = (parameters.empty() ? 128 : take_parameter(parameters, 0)) / 8;
  constexpr int max_scale = 1000;
  return type.width > 0 && type.width % 4 == 0 && type.scale <= max_scale;
}

bool has_usual_children(const Type& type) {
  if (type.kind == TypeKind::runs) return type.children.size() == 2;
  if (type.kind == TypeKind::list) return type.children.size() == 1;
  return type.kind != TypeKind::map ||
         (type.children.size() == 1 && type.children[0].children.size() == 2);
}

double from_half(std::uint16_t bits) {
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  if (exponent == 31) return std::numeric_limits<double>::quiet_NaN();
  const double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
  return bits >> 15 != 0 ? -size : size;
}

}  // namespace

Type::Type(const ArrowSchema& schema, int depth)
    : name(schema.name != nullptr ? schema.name : ""), metadata(metadata_of(schema)) {
  constexpr int max_depth = 64;
  try {
    if (depth > max_depth) throw_invalid_input(fmt::format("is nested over {} deep", max_depth));
    for (std::int64_t i = 0; i < schema.n_children; ++i)
      children.emplace_back(*schema.children[i], depth + 1);
    if (schema.dictionary != nullptr) dictionary.emplace_back(*schema.dictionary, depth + 1);
    if (!parse_format(schema.format, *this) || !has_usual_children(*this)) {
      throw_invalid_input(fmt::format(
          "has the Arrow type '{}', which JSON cannot hold; drop it, or cast it to text",
          spatial::excerpt(schema.format)));
    }
  } catch (const Error& error) {
    if (depth != 1) throw;
    throw_invalid_input(fmt::format("the column '{}' {}", spatial::excerpt(name), error.what()));
  }
}

void check_shape(const Type& type, const ArrowArray& array) {
  if (array.n_children != std::ssize(type.children) ||
      (array.dictionary == nullptr) != type.dictionary.empty())
    throw_invalid_input("a batch does not have the stream's schema");
  for (std::size_t i = 0; i < type.children.size(); ++i)
    check_shape(type.children[i], *array.children[i]);
  if (array.dictionary != nullptr) check_shape(type.dictionary[0], *array.dictionary);
}

Slot::Slot(const Type& type, const ArrowArray& array, std::int64_t index)
    : type_(&type), array_(&array), at_(index + array.offset) {
  if (index < 0 || index >= array.length) throw_invalid_input("an index lies outside its array");
  if (type.kind == TypeKind::runs) {
    std::int64_t run = 0;
    for (std::int64_t end = array.children[0]->length; run < end;) {
      const std::int64_t middle = run + (end - run) / 2;
      if (element(middle).integer() <= at_) {
        run = middle + 1;
      } else {
        end = middle;
      }
    }
    *this = Slot(type.children[1], *array.children[1], run);
    return;
  }
  is_null_ =
      type.kind == TypeKind::null || (array.null_count != 0 && buffer(0) != nullptr && !bit(0));
  if (!is_null_ && array.dictionary != nullptr)
    *this = Slot(type.dictionary[0], *array.dictionary, integer());
}

std::int64_t Slot::integer() const {
  if (type_->width == 8) return load<std::int64_t>(1, at_);
  if (type_->kind == TypeKind::unsigned_integer) {
    if (type_->width == 4) return load<std::uint32_t>(1, at_);
    return type_->width == 2 ? load<std::uint16_t>(1, at_) : load<std::uint8_t>(1, at_);
  }
  if (type_->width == 4) return load<std::int32_t>(1, at_);
  return type_->width == 2 ? load<std::int16_t>(1, at_) : std::int16_t{load<std::int8_t>(1, at_)};
}

double Slot::real() const {
  if (type_->width == 8) return load<double>(1, at_);
  return type_->width == 4 ? load<float>(1, at_) : from_half(load<std::uint16_t>(1, at_));
}

std::string_view Slot::bytes() const {
  const auto view = [](const char* base, std::int64_t start, std::int64_t size) {
    if (size < 0) throw_invalid_input("a value ends before it starts");
    return size == 0 ? "" : std::string_view(base + start, static_cast<std::size_t>(size));
  };
  if (type_->layout == Type::Layout::fixed)
    return view(buffer(1), at_ * type_->width, type_->width);
  if (type_->layout == Type::Layout::offsets)
    return view(buffer(2), offset(1, at_), offset(1, at_ + 1) - offset(1, at_));

  // A view is four words: the size, and then a short value or else a prefix, a buffer and an
  // offset.
  constexpr std::int32_t max_inline = 12;
  const auto words = load<std::array<std::int32_t, 4>>(1, at_);
  if (words[0] <= max_inline) return view(buffer(1), at_ * 16 + 4, words[0]);
  return view(buffer(std::int64_t{2} + words[2]), words[3], words[0]);
}

std::pair<std::int64_t, std::int64_t> Slot::elements() const {
  if (type_->layout == Type::Layout::fixed) return {at_ * type_->width, (at_ + 1) * type_->width};
  const std::int64_t first = offset(1, at_);
  return {first,
          type_->layout == Type::Layout::views ? first + offset(2, at_) : offset(1, at_ + 1)};
}

}  // namespace varve::datasets::arrow
