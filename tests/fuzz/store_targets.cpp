#include <cstring>
#include <map>
#include <string>
#include <vector>

#include "core/io/checked_file.h"
#include "core/io/file_header.h"
#include "core/log/log_record.h"
#include "spatial/repair/integrity_check.h"
#include "tests/fuzz/targets.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

using Contents = std::map<std::string, std::string>;

constexpr std::size_t header_size = core::StoreFormat{.version = 1}.header_size();

const Contents& sound_files() {
  static const Contents files = read_folder(source_path("tests/compat/format-1"));
  return files;
}

const Contents& upgraded_files() {
  static const Contents upgraded = [] {
    const auto files = std::make_shared<MemoryFileSystem>();
    for (const auto& [name, bytes] : sound_files())
      files->open_for_append("store/" + name)->append(bytes);
    open_in(files).upgrade();
    Contents all;
    for (const std::string& name : files->list_folder("store"))
      all[name] = files->map("store/" + name)->bytes();
    return all;
  }();
  return upgraded;
}

/// Uses up a byte of the input, which goes on with zeros.
std::size_t take_byte(std::string_view& input) {
  if (input.empty()) return 0;
  const auto byte = static_cast<unsigned char>(input.front());
  input.remove_prefix(1);
  return byte;
}

const Contents::value_type& choose_file(std::string_view suffix, std::size_t choice,
                                        const Contents& store = sound_files()) {
  std::vector<const Contents::value_type*> files;
  for (const auto& file : store) {
    if (file.first.ends_with(suffix)) files.push_back(&file);
  }
  return *files.at(choice % files.size());
}

/// An edit is two bytes of distance from the end, where footers are; a byte with how many bytes to
/// replace and how many to put there; and those.
std::string edited(std::string bytes, std::string_view edits) {
  while (!edits.empty() && bytes.size() > header_size) {
    const std::size_t low = take_byte(edits);
    const std::size_t distance = low + 256 * take_byte(edits);
    const std::size_t sizes = take_byte(edits);
    const std::string_view added = edits.substr(0, sizes % 16);
    edits.remove_prefix(added.size());
    bytes.replace(bytes.size() - 1 - distance % (bytes.size() - header_size),
                  sizes < 128 ? added.size() : sizes / 16 % 8, added);
  }
  return bytes;
}

/// An error ends only one way of reading, so that it does not hide the others.
void read_in_every_way(const Database& store) {
  std::vector<Query> queries = {{},
                                {.ids = IdRange{100, "w12"}},
                                {.where = {{"kind", "line"}}},
                                {.window = Box{0, 0, 29, 19}, .where = {{"kind"}}},
                                {.near = Point{3, 3}, .nearest = 500, .filter = "kind LIKE 'l%'"}};
  for (const IndexDefinition& index : store.indexes()) {
    queries.push_back({.window = Box{0.7, 0.7, 12.2, 45}, .index = index.name});
    queries.push_back({.near = Point{3, 3}, .nearest = 5, .index = index.name});
  }
  for (const Query& query : queries) {
    try {
      store.count(query);
      for (const Feature& feature : store.query(query)) {
        feature.id().to_string();
        feature.geometry().outline();
      }
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): see above.
    }
  }
  store.get("lighthouse-of-the-north");
  store.stats();
  store.tags();
}

void read_store_with(const std::string& name, const std::string& bytes,
                     const Contents& store = sound_files()) {
  const auto files = std::make_shared<MemoryFileSystem>();
  for (const auto& [other, sound] : store)
    files->open_for_append("store/" + other)->append(other == name ? bytes : sound);
  const spatial::IntegrityCheck integrity({files, MemoryFileSystem::folder});
  read_in_every_way(open_read_only_in(files));
  if (!integrity.faults.empty()) throw Error(ErrorCode::corrupt, integrity.faults.front());
}

void edit_component_of(const Contents& store, std::string_view edits) {
  const auto& [name, sound] = choose_file("-component", take_byte(edits), store);
  constexpr std::size_t sealed_page = core::page_size + sizeof(std::uint32_t);
  const std::size_t pages = (sound.size() + sealed_page - 1) / sealed_page;
  const std::size_t size = sound.size() - pages * sizeof(std::uint32_t);
  std::string body = edited(sound.substr(0, size), edits);
  body.resize(size);  // The manifest has it.
  std::string checksums;
  for (std::size_t at = 0; at < size; at += core::page_size) {
    const std::string_view page = std::string_view(body).substr(at, core::page_size);
    core::put_fixed(checksums, core::checksum(page, std::stoull(name), at));
  }
  read_store_with(name, body + checksums, store);
}

}  // namespace

void fuzz_log(std::string_view edits) {
  const auto& [name, sound] = choose_file("-log", 0);
  const core::FileNumber number = std::stoull(name);
  std::string bytes = edited(sound, edits);
  core::RecordHeader header;
  for (std::size_t at = header_size; at + sizeof header <= bytes.size();) {
    std::memcpy(&header, &bytes[at], sizeof header);
    const auto payload = std::string_view(bytes).substr(at + sizeof header, header.payload_size);
    header.payload_checksum = core::checksum(payload, number, at);
    header.header_checksum = header.expected_checksum(number, at);
    std::memcpy(&bytes[at], &header, sizeof header);
    at += sizeof header + payload.size();
  }
  read_store_with(name, bytes);
}

void fuzz_manifest(std::string_view edits) {
  const auto& [name, sound] = choose_file(".manifest", 0);
  std::string bytes = edited(sound.substr(0, sound.size() - sizeof(std::uint64_t)), edits);
  core::put_fixed(bytes, core::hash(bytes, 0));
  read_store_with(name, bytes);
}

void fuzz_component(std::string_view edits) { edit_component_of(sound_files(), edits); }

void fuzz_upgraded(std::string_view edits) { edit_component_of(upgraded_files(), edits); }

}  // namespace varve::test
