#include "varve/write_batch.h"

#include <fmt/core.h>

#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"

namespace varve {
namespace {

void check_id(const Id& id) {
  if (spatial::is_numbered(spatial::key_of(id))) return;
  const std::string text = id.to_string();
  if (text.size() > Id::max_size) {
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("the id {} has {} bytes, and the limit is {}", spatial::quoted(id),
                            text.size(), Id::max_size));
  }
  if (!spatial::is_utf8(text)) {
    spatial::throw_invalid_argument(fmt::format("the id {} is not UTF-8", spatial::quoted(id)));
  }
}

void check_properties(const Id& id, std::string_view properties) {
  if (const auto fault = spatial::find_json_fault(properties)) {
    spatial::throw_invalid_argument(fmt::format("the properties of {} are not JSON: at byte {}, {}",
                                                spatial::quoted(id), fault->offset, fault->cause));
  }
  const char first = properties[properties.find_first_not_of(" \t\r\n")];
  if (first != '{' && first != 'n') {
    spatial::throw_invalid_argument(
        fmt::format("the properties of {} must be a JSON object or null, and are {}",
                    spatial::quoted(id), spatial::excerpt(properties)));
  }
}

}  // namespace

void WriteBatch::put(const Id& id, const Geometry& geometry, std::string_view properties) {
  const std::string_view shape = spatial::encoded(geometry);
  if (records_.size() + shape.size() + properties.size() > max_bytes) {
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("with {} the batch would pass its limit of {} bytes",
                            spatial::quoted(id), max_bytes));
  }
  check_id(id);
  check_properties(id, properties);
  const std::size_t offset = records_.size();
  const std::string edge_tree = spatial::build_edge_tree(shape);
  spatial::put_record_body(records_, {shape, edge_tree}, properties);
  operations_.push_back({id, spatial::bounds_of({shape, edge_tree}),
                         static_cast<std::uint32_t>(offset),
                         static_cast<std::uint32_t>(records_.size() - offset)});
}

void WriteBatch::erase(const Id& id) { operations_.push_back({id, std::nullopt, 0, 0}); }

void WriteBatch::clear() {
  operations_.clear();
  records_.clear();
}

}  // namespace varve
