#include "tools/experiments/trials/temporary_folder.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstdlib>

#include "tools/report/quantities.h"
#include "varve/error.h"

namespace varve::experiments {
namespace {

[[noreturn]] void refuse_folder(const std::string& cause) {
  throw Error(
      ErrorCode::io,
      fmt::format("cannot make a temporary store: {}; set TMPDIR to another folder", cause));
}

}  // namespace

TemporaryFolder::TemporaryFolder(std::uint64_t needed) {
  std::error_code failure;
  const std::filesystem::path parent = std::filesystem::temp_directory_path(failure);
  if (failure) refuse_folder(failure.message());
  if (const std::uint64_t free = std::filesystem::space(parent, failure).available; free < needed) {
    refuse_folder(fmt::format("it needs about {}, and {} has {} free", report::byte_size(needed),
                              parent.string(), report::byte_size(free)));
  }
  std::string pattern = parent / "varve-XXXXXX";
  if (::mkdtemp(pattern.data()) == nullptr)
    refuse_folder(parent.string() + ": " + std::generic_category().message(errno));
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace varve::experiments
