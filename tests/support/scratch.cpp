#include "tests/support/scratch.h"

#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace varve::test {

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "varve-test-XXXXXX";
  if (::mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::write(std::string_view name, std::string_view bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

std::string read_file(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::map<std::string, std::string> read_folder(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    files[entry.path().filename()] = read_file(entry.path());
  }
  return files;
}

std::filesystem::path source_path(std::string_view name) {
  return std::filesystem::path(VARVE_SOURCE_DIR) / name;
}

std::filesystem::path data_path(std::string_view name) {
  const char* const given = std::getenv("VARVE_TEST_DATA");
  return source_path(given != nullptr ? given : "../shared/data") / name;
}

Outcome shell(const Scratch& scratch, const std::string& line) {
  const Scratch capture;
  const std::string script = capture.write(
      "script", fmt::format("cd '{}'\nPATH='{}':$PATH\n{}\n", scratch.path(""),
                            std::filesystem::path(VARVE_COMMAND).parent_path().string(), line));
  const int status = std::system(fmt::format("bash '{}' >'{}' 2>'{}' </dev/null", script,
                                             capture.path("out"), capture.path("err"))
                                     .c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(capture.path("out")),
          read_file(capture.path("err"))};
}

std::string output_of(const Scratch& scratch, const std::string& line) {
  const Outcome outcome = shell(scratch, line);
  EXPECT_EQ(outcome.status, 0) << line << "\n" << outcome.err;
  return outcome.out;
}

testing::AssertionResult is_refused(const Scratch& scratch, const std::string& line, int status,
                                    std::string_view words) {
  const Outcome outcome = shell(scratch, line);
  if (outcome.status == status && outcome.out.empty() &&
      outcome.err.starts_with("varve: error: ") && outcome.err.find(words) != std::string::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << line << " exited with " << outcome.status << ":\n"
                                     << outcome.out << outcome.err;
}

testing::AssertionResult succeeds_in_child(const std::function<void()>& work) {
  static_cast<void>(std::fflush(nullptr));
  const pid_t child = ::fork();
  if (child < 0) throw std::runtime_error("cannot fork");
  if (child == 0) {
    ::alarm(60);
    EXPECT_NO_THROW(work());
    static_cast<void>(std::fflush(nullptr));
    ::_exit(testing::Test::HasFailure() ? 1 : 0);
  }
  int status = 0;
  ::waitpid(child, &status, 0);
  if (status == 0) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "the child ended with the wait status " << status;
}

}  // namespace varve::test
