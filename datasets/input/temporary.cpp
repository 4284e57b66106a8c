#include "datasets/input/temporary.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "varve/error.h"

namespace varve::datasets {

CFile open_nameless() {
  std::error_code failure;
  std::string name = std::filesystem::temp_directory_path(failure) / "varve-XXXXXX";
  if (failure) errno = failure.value();
  const int descriptor = failure ? -1 : ::mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) return {nullptr, std::fclose};
  ::unlink(name.c_str());
  return {::fdopen(descriptor, "w+b"), std::fclose};
}

void TemporaryFolder::refuse(const std::string& cause) {
  throw Error(
      ErrorCode::io,
      fmt::format("cannot make a temporary store: {}; set TMPDIR to another folder", cause));
}

TemporaryFolder::TemporaryFolder() {
  std::error_code failure;
  const std::filesystem::path parent = std::filesystem::temp_directory_path(failure);
  if (failure) refuse(failure.message());
  std::string pattern = parent / "varve-XXXXXX";
  if (::mkdtemp(pattern.data()) == nullptr)
    refuse(parent.string() + ": " + std::generic_category().message(errno));
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace varve::datasets
