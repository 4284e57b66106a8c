#include "varve/write_batch.h"

#include <fmt/core.h>

#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"
#include "spatial/write/conditional.h"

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

}  // namespace

Feature::Feature(Id id, Geometry geometry, std::string properties, std::optional<double> distance)
    : id_(std::move(id)),
      geometry_(std::move(geometry)),
      properties_(std::move(properties)),
      distance_(distance) {
  spatial::check_properties(id_, properties_);
}

void WriteBatch::put(const Id& id, const Geometry& geometry, std::string_view properties) {
  const std::string_view shape = spatial::encoded(geometry);
  if (records_.size() + shape.size() + properties.size() > max_bytes) {
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("with {} the batch would pass its limit of {} bytes",
                            spatial::quoted(id), max_bytes));
  }
  check_id(id);
  spatial::check_properties(id, properties);
  const std::size_t offset = records_.size();
  const std::string edge_tree = spatial::build_edge_tree(shape);
  spatial::put_record_body(records_, {shape, edge_tree}, properties);
  operations_.push_back({id, spatial::bounds_of({shape, edge_tree}),
                         static_cast<std::uint32_t>(offset),
                         static_cast<std::uint32_t>(records_.size() - offset)});
}

void WriteBatch::erase(const Id& id) { operations_.push_back({id, std::nullopt, 0, 0}); }

void WriteBatch::update(const Id& id, Update update) {
  if (!update.properties.empty()) spatial::check_properties(id, update.properties);
  erase(id);
  make_last_conditional({Conditional::Kind::update, std::move(update)});
}

void WriteBatch::update(const Id& id, UpdateFunction decide) {
  if (!decide) spatial::throw_invalid_argument("an update needs a function");
  erase(id);
  make_last_conditional({Conditional::Kind::update, {}, std::move(decide)});
}

void WriteBatch::put_if_absent(const Id& id, const Geometry& geometry,
                               std::string_view properties) {
  put(id, geometry, properties);
  make_last_conditional({Conditional::Kind::put_if_absent});
}

void WriteBatch::erase_if(const Id& id, std::string condition) {
  if (condition.empty()) spatial::throw_invalid_argument("erase_if needs a condition");
  erase(id);
  make_last_conditional({Conditional::Kind::erase_if, {.only_if = std::move(condition)}});
}

void WriteBatch::make_last_conditional(Conditional conditional) {
  try {
    conditionals_.push_back(std::move(conditional));
  } catch (...) {
    operations_.pop_back();
    throw;
  }
  operations_.back().conditional = static_cast<std::uint32_t>(conditionals_.size());
}

void WriteBatch::clear() {
  conditionals_.clear();
  operations_.clear();
  records_.clear();
}

}  // namespace varve
