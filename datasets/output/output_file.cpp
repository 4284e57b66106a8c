#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "datasets/input/input_file.h"
#include "datasets/output/draft.h"
#include "varve/export.h"

namespace varve {

struct OutputFile::State {
  explicit State(const std::filesystem::path& path) : destination(path) {
    if (!destination.is_stream) drafted = draft.emplace(destination).folder() / "output";
    file.reset(open());
    if (!file) destination.fail(errno);
  }

  std::FILE* open() const {
    if (!destination.descriptor)
      return std::fopen(draft ? drafted.c_str() : destination.name.c_str(), "we");
    // Keep the order with output that the program has already printed.
    static_cast<void>(std::fflush(stdout));
    const int copy = ::fcntl(*destination.descriptor, F_DUPFD_CLOEXEC, 0);
    std::FILE* const opened = ::fdopen(copy, "w");
    if (opened == nullptr && copy >= 0) ::close(copy);
    return opened;
  }

  void require_open() const {
    if (!file) throw Error(ErrorCode::closed, "the output has been committed");
  }

  datasets::output::Destination destination;
  std::optional<datasets::output::Draft> draft;
  std::filesystem::path drafted;
  datasets::CFile file{nullptr, std::fclose};
};

OutputFile::OutputFile(const std::filesystem::path& path) : state_(std::make_unique<State>(path)) {}

OutputFile::~OutputFile() = default;

void OutputFile::write(std::string_view bytes) {
  state_->require_open();
  if (std::fwrite(bytes.data(), 1, bytes.size(), state_->file.get()) != bytes.size())
    state_->destination.fail(errno);
}

void OutputFile::commit() {
  state_->require_open();
  const bool has_failed = std::ferror(state_->file.get()) != 0;
  if (std::fclose(state_->file.release()) != 0) state_->destination.fail(errno);
  if (has_failed) state_->destination.fail("an earlier write failed");
  if (state_->draft) state_->draft->publish(state_->drafted);
  state_->draft.reset();
}

}  // namespace varve
