#include "datasets/osm/updates/saved_selection.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "core/base/coding.h"
#include "spatial/feature/condition_codec.h"
#include "spatial/text/errors.h"

namespace varve::datasets {
namespace {

constexpr std::string_view selection_note = "selection";

/// Equal bytes stand for equal selections, in whatever order their parts were given.
std::string encoded_selection(Query selection) {
  std::ranges::sort(selection.where, {},
                    [](const Condition& one) { return std::tie(one.key, one.value); });
  std::uint64_t types = 0;
  for (const GeometryKind type : selection.types) types |= 1U << static_cast<unsigned>(type);

  std::string bytes;
  core::put_sized(bytes, selection.window ? core::bytes_of_value(*selection.window) : "");
  core::put_sized(bytes, selection.filter);
  core::put_varint(bytes, types);
  return bytes + spatial::encode_conditions(selection.where);
}

Query decoded_selection(std::string_view bytes) {
  Query selection;
  core::Decoder in(bytes, "the manifest");
  if (const std::string_view window = in.sized(); !window.empty())
    selection.window = core::Decoder(window, "the manifest").fixed<Box>();
  selection.filter = in.sized();
  const std::uint64_t types = in.varint();
  for (const GeometryKind type : {GeometryKind::point, GeometryKind::line, GeometryKind::polygon}) {
    if ((types >> static_cast<unsigned>(type) & 1) != 0) selection.types.push_back(type);
  }
  selection.where = spatial::decode_conditions(in.rest());
  return selection;
}

}  // namespace

bool selects_some(const Query& selection) {
  return selection.window || !selection.where.empty() || !selection.filter.empty() ||
         !selection.types.empty();
}

void save_selection(spatial::BulkLoad& load, const Query& selection) {
  if (!selects_some(selection)) return;
  if (load.sides().format_version() == 1) {
    spatial::throw_invalid_argument(
        "a store of format version 1 cannot remember which features an `updatable` ingest has "
        "chosen; run varve upgrade first");
  }
  load.set_note(selection_note, encoded_selection(selection));
}

std::string spelled_selection(const spatial::SideView& sides) {
  constexpr std::array kinds = {"point", "line", "polygon"};
  const Query selection = saved_selection(sides, {});
  std::vector<std::string> parts;
  if (const std::optional<Box> box = selection.window)
    parts.push_back(fmt::format("bbox {},{},{},{}", box->west, box->south, box->east, box->north));
  for (const auto& [key, value] : selection.where)
    parts.push_back("where " + key + (value ? "=" + *value : ""));
  if (!selection.filter.empty()) parts.push_back("filter " + selection.filter);
  for (const GeometryKind type : selection.types)
    parts.push_back(fmt::format("type {}", kinds.at(static_cast<std::size_t>(type))));
  return fmt::format("{}", fmt::join(parts, "; "));
}

Query saved_selection(const spatial::SideView& sides, const Query& given) {
  const std::string saved = sides.note(selection_note).value_or(encoded_selection({}));
  if (selects_some(given) && encoded_selection(given) != saved) {
    const std::string kept = spelled_selection(sides);
    spatial::throw_invalid_argument(fmt::format(
        "the store keeps the `bbox`, `where`, `filter` and `type` that it was made `updatable` "
        "with ({}), and these differ; leave them out, or ingest into a new store",
        kept.empty() ? "none" : kept));
  }
  return decoded_selection(saved);
}

}  // namespace varve::datasets
