#include "datasets/output/destination.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>

#include "spatial/write/bulk_load.h"
#include "varve/error.h"

namespace varve::datasets::output {
namespace {

/// Linux's limit on a chain of symlinks.
constexpr int max_links = 40;

/// Returns the open descriptor that `path` names, if any. Reopening the path would lose the file
/// offset.
std::optional<int> descriptor_named(const std::filesystem::path& path) {
  if (path == "-") return STDOUT_FILENO;
  std::error_code ignored;
  if (!std::filesystem::equivalent(path.parent_path(), "/proc/self/fd", ignored))
    return std::nullopt;
  const std::string digits = path.filename();
  int number = -1;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

}  // namespace

Destination::Destination(const std::filesystem::path& path)
    : name(path == "-" ? "to standard output" : path.string()),
      file(path),
      descriptor(descriptor_named(path)) {
  std::error_code ignored;
  for (int links = 0; !descriptor && std::filesystem::is_symlink(file, ignored); ++links) {
    if (links == max_links) fail(ELOOP);
    file = std::filesystem::absolute(file).parent_path() / std::filesystem::read_symlink(file);
    descriptor = descriptor_named(file);
  }
  is_stream = descriptor || std::filesystem::is_other(path, ignored);
  if (is_stream) return;
  if (!file.has_filename() || std::filesystem::is_directory(file, ignored)) fail(EISDIR);
  if (spatial::is_name_of_store_file(file)) fail("that is the name of a store's own file");
  if (::access(file.c_str(), W_OK) != 0 && errno != ENOENT) fail(errno);
  file = std::filesystem::absolute(file);
}

void Destination::fail(int error_number) const {
  if (error_number == EPIPE) throw Error(ErrorCode::cancelled, "the reader of the output has gone");
  fail(std::generic_category().message(error_number));
}

void Destination::fail(std::string_view cause) const {
  throw Error(ErrorCode::io, fmt::format("cannot write {}: {}", name, cause));
}

}  // namespace varve::datasets::output
