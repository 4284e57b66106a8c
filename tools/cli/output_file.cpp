#include "tools/cli/output_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <utility>

#include "varve/error.h"

namespace varve::cli {

OutputFile::OutputFile(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(path_, ignored);
  const bool exists = std::filesystem::exists(status);
  if (!exists || std::filesystem::is_regular_file(status)) {
    target_ = exists ? std::filesystem::canonical(path_) : path_;
    draft_ = target_.parent_path() / fmt::format(".varve-{:08x}", std::random_device()());
  }
  file_ = draft_.empty() ? std::fopen(path_.c_str(), "we") : std::fopen(draft_.c_str(), "wxe");
  if (file_ == nullptr) fail();
  if (exists && !draft_.empty())
    std::filesystem::permissions(draft_, status.permissions(), ignored);
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) static_cast<void>(std::fclose(file_));
  std::error_code ignored;
  if (!draft_.empty()) std::filesystem::remove(draft_, ignored);
}

void OutputFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail();
}

void OutputFile::commit() {
  if (std::fflush(file_) != 0) fail();
  if (draft_.empty()) return;
  if (::fsync(::fileno(file_)) != 0 || std::rename(draft_.c_str(), target_.c_str()) != 0) fail();
  draft_.clear();
}

void OutputFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  throw Error(ErrorCode::io, fmt::format("cannot write {}: {}", path_.string(), cause));
}

}  // namespace varve::cli
