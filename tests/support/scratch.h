#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <string_view>

namespace varve::test {

/// A new folder that goes with this object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::string path(std::string_view name) const { return folder_ / name; }

  /// Returns the path of the file.
  std::string write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path folder_;
};

std::string read_file(const std::filesystem::path& path);

/// The bytes of each file in a folder, by name.
std::map<std::string, std::string> read_folder(const std::filesystem::path& folder);

/// A path in the source tree.
std::filesystem::path source_path(std::string_view name);

/// A path in the public test data, which a checkout need not have beside it.
std::filesystem::path data_path(std::string_view name);

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs a line of shell in the scratch folder. `varve` in it is the command that was just built.
Outcome shell(const Scratch& scratch, const std::string& line);

/// Of a line that is expected to succeed.
std::string output_of(const Scratch& scratch, const std::string& line);

/// Whether a line prints nothing but an error with these words, and exits with this status.
testing::AssertionResult is_refused(const Scratch& scratch, const std::string& line, int status,
                                    std::string_view words);

/// Whether `work`, run in a forked child, ends within a minute with no failure and no exception.
testing::AssertionResult succeeds_in_child(const std::function<void()>& work);

}  // namespace varve::test
