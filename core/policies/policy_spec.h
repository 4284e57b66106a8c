#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace varve::core {

/// The text `name:key=value,...`, from which a policy takes its parameters one by one.
/// Whatever is wrong with it throws an error that says what would be right.
class PolicySpec {
 public:
  explicit PolicySpec(std::string_view text);

  const std::string& name() const { return name_; }

  std::uint64_t integer(const std::string& key, std::uint64_t fallback, std::uint64_t least,
                        std::uint64_t most);

  /// Throws if a key was given that the policy has not asked for.
  void require_all_taken() const;

  [[noreturn]] void reject(std::string_view cause) const;

 private:
  const std::string* take(const std::string& key);

  std::string text_;
  std::string name_;
  std::map<std::string, std::string> given_;
  std::vector<std::string> taken_;
};

}  // namespace varve::core
