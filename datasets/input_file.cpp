#include "datasets/input_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <new>
#include <system_error>
#include <utility>

#include "varve/error.h"

namespace varve::datasets {
namespace {

constexpr unsigned block_size = 256 << 10;

[[noreturn]] void throw_unreadable(const std::string& name, int number) {
  throw Error(number == ENOENT ? ErrorCode::not_found : ErrorCode::io,
              fmt::format("cannot read {}: {}", name, std::generic_category().message(number)));
}

}  // namespace

void throw_invalid_input(std::string_view place, std::string_view cause) {
  throw Error(ErrorCode::invalid_input, fmt::format("{}: {}", place, cause));
}

void InputFile::Close::operator()(gzFile_s* file) const { gzclose_r(file); }

InputFile::InputFile(const std::filesystem::path& path)
    : name_(path == "-" ? "standard input" : path.string()) {
  const int descriptor = path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) throw_unreadable(name_, errno);
  file_.reset(gzdopen(descriptor, "rb"));  // It passes on what is not gzip as it is.
  if (!file_) {
    ::close(descriptor);
    throw std::bad_alloc();
  }
  gzbuffer(file_.get(), block_size / 4);
  std::error_code ignored;
  if (path != "-" && std::filesystem::is_regular_file(path, ignored)) {
    regular_path_ = std::filesystem::canonical(path, ignored);
  }
  start_ = read_block();
  is_gzip_ = gzdirect(file_.get()) == 0;
}

std::string InputFile::read() { return start_.empty() ? read_block() : std::exchange(start_, {}); }

std::string InputFile::read_block() {
  std::string block(block_size, '\0');
  const int size = gzread(file_.get(), block.data(), block_size);
  const int system_error = errno;
  int error = Z_OK;
  gzerror(file_.get(), &error);
  if (error == Z_ERRNO) throw_unreadable(name_, system_error);
  if (error != Z_OK) {
    throw_invalid_input(
        name_, error == Z_BUF_ERROR ? "the gzip data is cut short" : "the gzip data is damaged");
  }
  block.resize(static_cast<std::size_t>(size));
  bytes_given_ += block.size();
  return block;
}

std::uint64_t InputFile::bytes_read() const {
  const z_off_t offset = is_gzip_ ? gzoffset(file_.get()) : -1;
  return offset < 0 ? bytes_given_ : static_cast<std::uint64_t>(offset);
}

}  // namespace varve::datasets
