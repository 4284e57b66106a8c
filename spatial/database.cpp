#include "varve/database.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/backup.h"
#include "spatial/schema/schema.h"
#include "spatial/statistics.h"
#include "spatial/text/errors.h"
#include "spatial/write/alter.h"
#include "spatial/write/changes.h"
#include "spatial/write/erase_matching.h"
#include "spatial/write/folder_at.h"

namespace varve {

using spatial::folder_at;

Database Database::create(const std::filesystem::path& folder, const Options& options) {
  return Database(core::Engine::create(folder_at(folder), spatial::Schema(options).new_layout(),
                                       spatial::kind_of));
}

Database Database::open(const std::filesystem::path& folder) {
  return Database(core::Engine::open(folder_at(folder), spatial::kind_of));
}

Database Database::open_or_create(const std::filesystem::path& folder, const Options& options) {
  try {
    return open(folder);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::not_found) throw;
  }
  return create(folder, options);
}

Database Database::open_read_only(const std::filesystem::path& folder) {
  return Database(core::Engine::open_read_only(folder_at(folder), spatial::kind_of));
}

void Database::destroy(const std::filesystem::path& folder) { folder_at(folder).destroy(); }

Database::Database(std::unique_ptr<core::Engine> engine) : engine_(std::move(engine)) {}
Database::Database(Database&& other) noexcept = default;

Database& Database::operator=(Database&& other) noexcept {
  Database taken(std::move(other));
  engine_.swap(taken.engine_);
  return *this;
}

Database::~Database() {
  // Leaked on purpose: see `is_inherited`.
  if (engine_ && engine_->is_inherited()) std::ignore = engine_.release();
}

core::Engine& Database::engine() const {
  if (!engine_) throw Error(ErrorCode::closed, "the database has been moved from");
  return *engine_;
}

std::shared_ptr<const core::Version> Database::version() const { return engine().version(); }

void Database::put(const Id& id, const Geometry& geometry, std::string_view properties,
                   Durability durability) {
  WriteBatch batch;
  batch.put(id, geometry, properties);
  write(batch, durability);
}

void Database::erase(const Id& id, Durability durability) {
  WriteBatch batch;
  batch.erase(id);
  write(batch, durability);
}

bool Database::update(const Id& id, Update update, Durability durability) {
  WriteBatch batch;
  batch.update(id, std::move(update));
  return try_write(batch, durability).front();
}

bool Database::update(const Id& id, UpdateFunction decide, Durability durability) {
  WriteBatch batch;
  batch.update(id, std::move(decide));
  return try_write(batch, durability).front();
}

bool Database::put_if_absent(const Id& id, const Geometry& geometry, std::string_view properties,
                             Durability durability) {
  WriteBatch batch;
  batch.put_if_absent(id, geometry, properties);
  return try_write(batch, durability).front();
}

bool Database::erase_if(const Id& id, std::string condition, Durability durability) {
  WriteBatch batch;
  batch.erase_if(id, std::move(condition));
  return try_write(batch, durability).front();
}

std::uint64_t Database::erase_matching(const Query& query) {
  return spatial::erase_matching(engine(), query);
}

void Database::write(const WriteBatch& batch, Durability durability) {
  const auto compose = [&](const core::Version& now, core::Batch& entries) {
    spatial::compose(spatial::operations_of(batch), batch, now, entries);
  };
  engine().write(compose, durability == Durability::synced);
}

std::vector<bool> Database::try_write(const WriteBatch& batch, Durability durability) {
  std::vector<bool> applied(batch.size());
  const auto compose = [&](const core::Version& now, core::Batch& entries) {
    spatial::compose(spatial::operations_of(batch), batch, now, entries, std::nullopt, &applied);
  };
  engine().write(compose, durability == Durability::synced);
  return applied;
}

Snapshot Database::snapshot() const { return Snapshot(version()); }

bool Database::refresh() { return engine().refresh(); }

void Database::release_mapped_pages() const {
  const std::shared_ptr<const core::Version> now = version();
  now->layout().forget_reads();
  now->layout().release_pages();
}

Options Database::options() const { return spatial::Schema::of(version()->layout()).options; }

Stats Database::stats() const { return spatial::statistics_of(*version(), engine().folder()); }

std::vector<IndexDefinition> Database::indexes() const {
  const std::shared_ptr<const core::Version> now = version();
  std::vector<IndexDefinition> all;
  for (const spatial::Index& index : spatial::Schema::of(now->layout()).indexes)
    all.push_back(index.definition());
  return all;
}

void Database::configure(const Options& options) {
  spatial::alter(engine(), [&](const spatial::Schema& old) {
    return spatial::Schema(options, old.other_indexes());
  });
}

void Database::add_index(const IndexDefinition& index) {
  spatial::alter(engine(), [&](const spatial::Schema& old) {
    std::vector<IndexDefinition> others = old.other_indexes();
    others.push_back(index);
    return spatial::Schema(old.options, others);
  });
}

void Database::ensure_index(const IndexDefinition& index) {
  const auto with_index = [&](const spatial::Schema& old) {
    Options options = old.options;
    std::vector<IndexDefinition> others = old.other_indexes();
    const auto same_name = std::ranges::find(others, index.name, &IndexDefinition::name);
    if (index.name == "default" && index.where.empty()) {
      options.index = index.options;
    } else {
      (same_name == others.end() ? others.emplace_back() : *same_name) = index;
    }
    return spatial::Schema(options, others);
  };
  const spatial::Schema now = spatial::Schema::of(version()->layout());
  const spatial::Schema wanted = with_index(now);
  if (wanted.options != now.options || wanted.other_indexes() != now.other_indexes())
    spatial::alter(engine(), with_index);
}

void Database::drop_index(std::string_view name) {
  spatial::alter(engine(), [&](const spatial::Schema& old) {
    if (old.index_named(name) == 0)
      spatial::throw_invalid_argument("the index 'default' can be configured, but not dropped");
    std::vector<IndexDefinition> others = old.other_indexes();
    std::erase_if(others, [&](const IndexDefinition& other) { return other.name == name; });
    return spatial::Schema(old.options, others);
  });
}

void Database::compact() { spatial::compact(engine()); }

bool Database::upgrade() { return spatial::upgrade(engine()); }

void Database::backup(const std::filesystem::path& destination) const {
  core::write_copy(*version(), folder_at(destination));
}

void Database::flush() { engine().flush(); }

void Database::wait_for_merges() { engine().wait_for_merges(); }

void Database::close() {
  if (engine_) engine_->close();
}

std::string_view version() { return VARVE_VERSION; }

}  // namespace varve
