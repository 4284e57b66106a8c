#include "core/manifest/manifest.h"

#include <array>
#include <cassert>
#include <map>
#include <memory>

#include "core/base/hash.h"
#include "core/io/file_header.h"
#include "core/policies/registry.h"
#include "core/tree/lost_component.h"

namespace varve::core {
namespace {

void put_varints(std::string& out, std::initializer_list<std::uint64_t> values) {
  for (const std::uint64_t value : values) put_varint(out, value);
}

void put_settings(std::string& out, const Settings& settings) {
  put_varint(out, settings.size());
  for (const auto& [key, value] : settings) {
    put_sized(out, key);
    put_sized(out, value);
  }
}

void put_run(std::string& out, const Run& run) {
  assert(!run.components.empty() && run.first_flush <= run.last_flush);
  put_varints(out, {run.level, run.first_flush, run.last_flush, run.cursor ? 1U : 0U});
  if (run.cursor) {
    put_fixed(out, run.cursor->head);
    put_sized(out, run.cursor->tail);
  }
  put_varint(out, run.components.size());
  for (const auto& component : run.components) {
    const auto& [file, file_size, contents] = component->record();
    put_varints(out, {file, file_size, contents.blocks.first, contents.blocks.count,
                      contents.entries, contents.size});
  }
}

void put_tree(std::string& out, const Tree& tree, const StoreFormat& format) {
  if (format.version > 1) put_varint(out, static_cast<std::uint64_t>(tree.role));
  put_sized(out, tree.name);
  put_settings(out, tree.settings);
  put_sized(out, tree.policy->spec());
  const TreeShape& shape = tree.shape;
  put_varints(out, {shape.flushes, shape.merges, shape.flushed_size, shape.merged_size,
                    shape.answered, shape.written_blocks, shape.merged_into.size()});
  for (const std::uint64_t size : shape.merged_into) put_varint(out, size);
  put_sized(out, shape.notes);
  if (format.version > 1) put_varint(out, shape.least_flush_size);
  put_varint(out, shape.runs.size());
  for (const Run& run : shape.runs) put_run(out, run);
}

constexpr std::uint64_t tree_roles = static_cast<std::uint64_t>(TreeRole::side_tree) + 1;

/// Version 1 stores no roles. Its first tree is the primary, and only side trees have no settings.
TreeRole role_in_version_1(std::size_t position, const Settings& settings) {
  if (position == 0) return TreeRole::primary;
  return settings.empty() ? TreeRole::side_tree : TreeRole::spatial_index;
}

/// Decodes what the `put_` functions above encode. The elements of a braced list are evaluated in
/// order, so reads inside one are safe.
class Loader {
 public:
  Loader(const Folder& folder, const StoreFormat& format, Decoder in, const KindFactory& kinds,
         OnDamage on_damage)
      : folder_(folder), format_(format), in_(in), kinds_(kinds), on_damage_(on_damage) {}

  void share_components_of(const Layout& earlier) {
    for (const Tree& tree : earlier.trees) {
      for (const Run& run : tree.shape.runs) {
        for (const auto& one : run.components) shared_[identity_of(one->record())] = one;
      }
    }
  }

  Manifest manifest() {
    Manifest result;
    result.next_file = in_.varint();
    Layout& layout = result.layout;
    layout.format = format_;
    layout.memory = in_.varint();
    layout.pacing = {static_cast<Pacing::Rule>(below(Pacing::rule_names.size())),
                     static_cast<Pacing::Limit>(below(Pacing::limit_names.size())), in_.varint()};
    layout.stalled = std::chrono::nanoseconds(below(INT64_MAX));
    if (format_.version > 1) layout.max_dead_percent = static_cast<std::uint32_t>(below(101));
    layout.settings = settings();
    layout.state = in_.sized();
    for (auto left = in_.varint(); left > 0; --left) {
      layout.logs.push_back({in_.varint(), in_.varint()});
    }
    for (auto left = in_.varint(); left > 0; --left) layout.trees.push_back(tree(layout));
    if (layout.logs.empty() || layout.trees.empty() || !in_.done()) {
      throw_damaged(folder_.manifest(), "it does not describe a store");
    }
    return result;
  }

 private:
  using Identity = std::array<std::uint64_t, 6>;

  static Identity identity_of(const ComponentRecord& record) {
    const auto& [file, file_size, contents] = record;
    return {file,         file_size, contents.blocks.first, contents.blocks.count, contents.entries,
            contents.size};
  }

  std::uint64_t below(std::uint64_t limit) {
    const std::uint64_t number = in_.varint();
    if (number >= limit) throw_damaged(folder_.manifest(), "a number is out of its range");
    return number;
  }

  Settings settings() {
    Settings result;
    for (auto left = in_.varint(); left > 0; --left) {
      const std::string key(in_.sized());
      result[key] = in_.sized();
    }
    return result;
  }

  /// Reads the next tree. `layout` holds the trees read so far.
  Tree tree(const Layout& layout) {
    Tree result;
    if (format_.version > 1) result.role = static_cast<TreeRole>(below(tree_roles));
    result.name = in_.sized();
    result.settings = settings();
    if (format_.version == 1) result.role = role_in_version_1(layout.trees.size(), result.settings);
    const bool is_in_order = layout.trees.empty() ? result.role == TreeRole::primary
                                                  : result.role != TreeRole::primary &&
                                                        result.role >= layout.trees.back().role;
    if (!is_in_order) throw_damaged(folder_.manifest(), "its trees are out of order");
    result.policy = make_policy(in_.sized(), layout.memory);
    result.kind = kinds_(result);
    result.shape = {.flushes = in_.varint(),
                    .merges = in_.varint(),
                    .flushed_size = in_.varint(),
                    .merged_size = in_.varint(),
                    .answered = in_.varint(),
                    .written_blocks = in_.varint()};
    for (auto left = in_.varint(); left > 0; --left)
      result.shape.merged_into.push_back(in_.varint());
    result.shape.notes = in_.sized();
    if (format_.version > 1) result.shape.least_flush_size = below(UINT32_MAX);
    for (auto left = in_.varint(); left > 0; --left) result.shape.runs.push_back(run(*result.kind));
    return result;
  }

  Run run(const TreeKind& kind) {
    Run result{static_cast<std::uint32_t>(in_.varint()), in_.varint(), in_.varint(), {}};
    if (in_.varint() != 0) result.cursor.emplace(Key{in_.fixed<std::uint64_t>(), in_.sized()});
    for (auto left = in_.varint(); left > 0; --left) {
      const ComponentRecord record{
          in_.varint(), in_.varint(), {{in_.varint(), in_.varint()}, in_.varint(), in_.varint()}};
      result.components.push_back(component(kind, record));
    }
    if (result.components.empty() || result.first_flush > result.last_flush) {
      throw_damaged(folder_.manifest(), "it names an empty run");
    }
    return result;
  }

  std::shared_ptr<const Component> component(const TreeKind& kind, const ComponentRecord& record) {
    if (const auto found = shared_.find(identity_of(record)); found != shared_.end())
      return found->second;
    try {
      std::shared_ptr<const CheckedFile>& file = files_[record.file];
      if (!file)
        file = std::make_shared<CheckedFile>(folder_, record.file, record.file_size, format_);
      return kind.open(record, file);
    } catch (const Error& error) {
      // An I/O error, such as a lack of permission, is not damage that a repair could mend.
      if (on_damage_ == OnDamage::fail || error.code() == ErrorCode::io) throw;
      return std::make_shared<LostComponent>(record, error);
    }
  }

  const Folder& folder_;
  StoreFormat format_;
  Decoder in_;
  const KindFactory& kinds_;
  OnDamage on_damage_;
  std::map<FileNumber, std::shared_ptr<const CheckedFile>> files_;
  std::map<Identity, std::shared_ptr<const Component>> shared_;
};

}  // namespace

void write_manifest(const Folder& folder, const Layout& layout, FileNumber next_file) {
  assert(!layout.trees.empty() && layout.trees.front().role == TreeRole::primary);
  assert(!layout.logs.empty() && layout.logs.back().number < next_file);
  std::string bytes = file_header(FileKind::manifest, layout.format);
  put_varints(bytes, {next_file, layout.memory, static_cast<std::uint64_t>(layout.pacing.rule),
                      static_cast<std::uint64_t>(layout.pacing.limit), layout.pacing.rate,
                      static_cast<std::uint64_t>(layout.stalled.count())});
  if (layout.format.version > 1) put_varint(bytes, layout.max_dead_percent);
  put_settings(bytes, layout.settings);
  put_sized(bytes, layout.state);
  put_varint(bytes, layout.logs.size());
  for (const LogExtent& log : layout.logs) put_varints(bytes, {log.number, log.synced_length});
  put_varint(bytes, layout.trees.size());
  for (const Tree& tree : layout.trees) put_tree(bytes, tree, layout.format);
  put_fixed(bytes, hash(bytes, 0));

  // Appending is safe, since no old draft exists: a failure here stops all writes, and recovery
  // removes the draft.
  FileSystem& files = folder.files();
  const std::unique_ptr<WritableFile> draft = files.open_for_append(folder.manifest_draft());
  draft->append(bytes);
  draft->sync();
  // The directory entries of new files must be durable before the manifest that names them.
  files.sync_folder(folder.path());
  files.rename(folder.manifest_draft(), folder.manifest());
  files.sync_folder(folder.path());
}

Manifest load_manifest(const Folder& folder, std::string_view bytes, const KindFactory& kinds,
                       OnDamage on_damage, const Layout* earlier) {
  const std::string path = folder.manifest();
  const StoreFormat format = read_file_header(bytes, FileKind::manifest, path);
  const std::string_view body = bytes.substr(0, bytes.size() - sizeof(std::uint64_t));
  if (hash(body, 0) != Decoder(bytes.substr(body.size()), path).fixed<std::uint64_t>()) {
    throw_damaged(path, "it fails its checksum");
  }
  Decoder in(body, path);
  in.take(format.header_size());
  Loader loader(folder, format, in, kinds, on_damage);
  if (earlier != nullptr && earlier->format == format) loader.share_components_of(*earlier);
  return loader.manifest();
}

}  // namespace varve::core
