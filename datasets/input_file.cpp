#include "datasets/input_file.h"

#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "datasets/rejection.h"
#include "varve/error.h"

namespace varve::datasets {
namespace {

constexpr std::size_t block_size = 256 << 10;
constexpr int wait_milliseconds = 100;

[[noreturn]] void throw_unreadable(const std::string& name) {
  const int number = errno;
  throw Error(number == ENOENT ? ErrorCode::not_found : ErrorCode::io,
              fmt::format("cannot read {}: {}", name, std::generic_category().message(number)));
}

CFile open(const std::filesystem::path& path) {
  if (path == "-") return {stdin, [](std::FILE*) { return 0; }};
  return {std::fopen(path.c_str(), "rbe"), std::fclose};
}

}  // namespace

InputFile::InputFile(const std::filesystem::path& path, std::function<void()> on_wait)
    : name_(path == "-" ? "standard input" : path.string()),
      on_wait_(std::move(on_wait)),
      file_(open(path)) {
  if (!file_) throw_unreadable(name_);
  start_ = read_stored();
  stream_ = Decompressor::of(start_);
  std::error_code ignored;
  if (stream_) {
    compression_ = stream_->name();
    compressed_ = std::move(start_);
    start_ = read_decompressed();
  } else if (path != "-" && std::filesystem::is_regular_file(path, ignored)) {
    plain_path_ = std::filesystem::canonical(path, ignored);
  }
}

std::string InputFile::read() {
  if (!start_.empty()) return std::exchange(start_, {});
  return compression_.empty() ? read_stored() : read_decompressed();
}

std::string InputFile::read_stored() {
  std::string block(block_size, '\0');
  std::size_t size = 0;
  while (size < block.size()) {
    pollfd source{fileno(file_.get()), POLLIN, 0};
    if (::poll(&source, 1, wait_milliseconds) <= 0) {
      if (on_wait_) on_wait_();
      continue;
    }
    const ssize_t more = ::read(source.fd, &block[size], block.size() - size);
    if (more == 0) break;
    if (more < 0 && errno != EINTR && errno != EAGAIN) throw_unreadable(name_);
    if (more > 0) size += static_cast<std::size_t>(more);
  }
  block.resize(size);
  bytes_read_ += size;
  return block;
}

bool InputFile::start_next_stream() {
  for (bool has_more = true; has_more;) {
    compressed_.erase(0,
                      compressed_.find_first_not_of('\0'));  // Tapes and some tools pad with zeros.
    if (compressed_.size() >= Decompressor::magic_size) break;
    const std::string more = read_stored();
    compressed_ += more;
    has_more = !more.empty();
  }
  if (compressed_.empty()) return false;
  stream_ = Decompressor::of(compressed_);
  if (!stream_) reject(name_, fmt::format("something else follows the {} data", compression_));
  return true;
}

std::string InputFile::read_decompressed() {
  std::string block(block_size, '\0');
  std::size_t size = 0;
  while (size < block.size() && (stream_ || start_next_stream())) {
    if (compressed_.empty()) compressed_ = read_stored();
    const Decompressor::Step step = stream_->step(compressed_, std::span(block).subspan(size));
    if (step.is_damaged || (step.taken == 0 && step.given == 0 && !step.has_ended)) {
      reject(name_, fmt::format("the {} data is {}", compression_,
                                step.is_damaged ? "damaged" : "cut short"));
    }
    compressed_.erase(0, step.taken);
    size += step.given;
    if (step.has_ended) stream_.reset();
  }
  block.resize(size);
  return block;
}

}  // namespace varve::datasets
