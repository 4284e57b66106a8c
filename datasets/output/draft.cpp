#include "datasets/output/draft.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>

namespace varve::datasets::output {

Draft::Draft(const Destination& destination) : destination_(destination) {
  std::error_code error;
  const std::filesystem::path parent = destination.is_stream
                                           ? std::filesystem::temp_directory_path(error)
                                           : destination.file.parent_path();
  if (error) destination.fail("there is no folder for temporary files; name one in TMPDIR");
  std::string pattern = parent / ".varve-XXXXXX";
  if (::mkdtemp(pattern.data()) == nullptr) destination.fail(errno);
  folder_ = pattern;
}

Draft::~Draft() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

/// Everything slow or likely to fail happens before the first old file is touched.
void Draft::publish(const std::filesystem::path& main, std::span<const std::string> stale) const {
  const std::vector<std::filesystem::path> files(std::filesystem::directory_iterator(folder_), {});
  for (const std::filesystem::path& file : files) sync(file);

  const std::filesystem::path beside = destination_.file.parent_path();
  for (const std::string& name : stale) {
    if (std::filesystem::exists(folder_ / name)) continue;
    if (::unlink((beside / name).c_str()) != 0 && errno != ENOENT) destination_.fail(errno);
  }
  for (const std::filesystem::path& file : files) {
    if (file != main) move(file, beside / file.filename());
  }
  move(main, destination_.file);
  if (::access(beside.c_str(), R_OK) == 0) sync(beside);
}

void Draft::sync(const std::filesystem::path& path) const {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) destination_.fail(errno);
  const int error = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  if (error != 0 && error != EINVAL) destination_.fail(error);  // Some file systems have no sync.
}

void Draft::move(const std::filesystem::path& from, const std::filesystem::path& to) const {
  std::error_code error;
  const std::filesystem::perms old = std::filesystem::status(to, error).permissions();
  if (!error) std::filesystem::permissions(from, old, error);
  if (std::rename(from.c_str(), to.c_str()) != 0) destination_.fail(errno);
}

}  // namespace varve::datasets::output
