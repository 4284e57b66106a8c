#include "datasets/input/input_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "datasets/text/errors.h"
#include "varve/error.h"

namespace varve::datasets {
namespace {

constexpr std::size_t block_size = 256 << 10;
constexpr int wait_milliseconds = 100;

/// Guards against decompression bombs. Map data expands 5 to 20 times; far more would let a small
/// download fill the memory or the disk. The first `harmless_size` bytes are allowed at any ratio.
constexpr std::uint64_t max_expansion = 200;
constexpr std::uint64_t harmless_size = std::uint64_t{256} << 20;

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
  std::error_code ignored;
  is_folder_ = path != "-" && std::filesystem::is_directory(path, ignored);
  if (path != "-" && (is_folder_ || std::filesystem::is_regular_file(path, ignored)))
    path_ = std::filesystem::absolute(path, ignored);
  if (is_folder_) file_.reset();
  start_ = read_stored();
  stream_ = Decompressor::of(start_);
  if (stream_) {
    compression_ = stream_->name();
    compressed_ = std::move(start_);
    start_ = read_decompressed();
  }
}

InputFile InputFile::head() const {
  InputFile head;
  head.name_ = name_;
  head.start_ = start_;
  return head;
}

InputFile InputFile::again() {
  if (path_.empty()) spool();
  InputFile other(path_, on_wait_);
  other.name_ = name_;
  return other;
}

const std::filesystem::path& InputFile::plain_path() {
  if (!is_plain()) spool();
  return path_;
}

InputFile InputFile::unpacked(const std::string& member,
                              const std::function<void(const Sink&)>& unpack) {
  std::error_code ignored;
  InputFile copy;
  copy.name_ = fmt::format("{}/{}", name_, member);
  copy.is_from_archive_ = true;
  copy.on_wait_ = on_wait_;
  copy.bytes_packed_ = std::filesystem::file_size(plain_path(), ignored);
  copy.read_copy_of([&](const Sink& write) {
    unpack([&](std::string_view block) {
      if (on_wait_) on_wait_();
      copy.bytes_unpacked_ += block.size();
      copy.check_expansion("zip");
      write(block);
    });
  });
  return copy;
}

void InputFile::spool() {
  read_copy_of([this](const Sink& write) {
    for (std::string block = read(); !block.empty(); block = read()) write(block);
  });
}

void InputFile::read_copy_of(const std::function<void(const Sink&)>& source) {
  const auto require = [this](bool has_worked) {
    if (has_worked) return;
    throw Error(ErrorCode::io,
                fmt::format("cannot copy {} to a temporary file: {}; TMPDIR names the folder",
                            name_, std::generic_category().message(errno)));
  };
  CFile copy = open_nameless();
  require(copy != nullptr);
  source([&](std::string_view block) {
    require(std::fwrite(block.data(), 1, block.size(), copy.get()) == block.size());
  });
  require(std::fflush(copy.get()) == 0 && ::lseek(fileno(copy.get()), 0, SEEK_SET) == 0);
  file_ = std::move(copy);
  path_ = fmt::format("/proc/self/fd/{}", fileno(file_.get()));
  compression_ = {};
  is_spooled_ = true;
  start_ = read_stored();
}

std::string InputFile::read() {
  std::string block = std::exchange(start_, {});
  if (block.empty()) block = compression_.empty() ? read_stored() : read_decompressed();
  if (observer_) observer_(block);
  return block;
}

std::string InputFile::read_stored() {
  if (!file_) return {};
  if (on_wait_) on_wait_();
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
  if (!is_spooled_) bytes_read_ += size;
  return block;
}

bool InputFile::start_next_stream() {
  for (bool has_more = true; has_more;) {
    // Tapes and some tools pad with zeros.
    compressed_.erase(0, compressed_.find_first_not_of('\0'));
    if (compressed_.size() >= Decompressor::magic_size) break;
    const std::string more = read_stored();
    compressed_ += more;
    has_more = !more.empty();
  }
  if (compressed_.empty()) return false;
  stream_ = Decompressor::of(compressed_);
  if (!stream_)
    throw_invalid_input(name_, fmt::format("something else follows the {} data", compression_));
  return true;
}

void InputFile::check_expansion(std::string_view kind) const {
  if (bytes_unpacked_ > harmless_size + max_expansion * bytes_packed_) {
    throw_limit_exceeded(name_,
                         fmt::format("the {} data unpacks to more than the limit of {} times its "
                                     "size; if that is right, unpack it first",
                                     kind, max_expansion));
  }
}

std::string InputFile::read_decompressed() {
  std::string block(block_size, '\0');
  std::size_t size = 0;
  while (size < block.size() && (stream_ || start_next_stream())) {
    if (compressed_.empty()) compressed_ = read_stored();
    const Decompressor::Step step = stream_->step(compressed_, std::span(block).subspan(size));
    if (step.is_damaged || (step.taken == 0 && step.given == 0 && !step.has_ended)) {
      throw_invalid_input(name_, fmt::format("the {} data is {}", compression_,
                                             step.is_damaged ? "damaged" : "cut short"));
    }
    compressed_.erase(0, step.taken);
    size += step.given;
    bytes_packed_ += step.taken;
    if (step.has_ended) stream_.reset();
  }
  bytes_unpacked_ += size;
  check_expansion(compression_);
  block.resize(size);
  return block;
}

}  // namespace varve::datasets
