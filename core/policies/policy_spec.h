#pragma once

#include <compare>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace varve::core {

/// The most runs that a policy can be told to keep or to merge. A read visits every run.
inline constexpr std::uint64_t max_policy_runs = 1000;

/// A decimal such as 1.2, with which comparisons are exact: 1.2 times 5 is 6.
struct Ratio {
  static constexpr std::uint64_t one = 1000;

  std::uint64_t thousandths = one;

  /// A product that compares with sizes.
  struct Product {
    std::uint64_t thousandths;

    friend std::strong_ordering operator<=>(Product product, std::uint64_t size) {
      return product.thousandths <=> size * one;
    }
  };

  Product times(std::uint64_t size) const { return {thousandths * size}; }
  double value() const { return static_cast<double>(thousandths) / one; }
  std::string text() const;
};

/// The fewest and the most runs that one merge takes: the parameters `c` and `d`.
struct GroupLimits {
  std::uint64_t least = 0;
  std::uint64_t most = 0;
};

/// A parsed policy spec, `name:key=value,...`, from which a policy reads its parameters one by one.
/// Any fault throws `invalid_argument`, with a message that says what is allowed.
class PolicySpec {
 public:
  PolicySpec(std::string_view text, std::uint64_t memory);

  const std::string& name() const { return name_; }

  /// The memory budget of the store that the policy is for.
  std::uint64_t memory() const { return memory_; }

  std::uint64_t integer(const std::string& key, std::uint64_t fallback, std::uint64_t least,
                        std::uint64_t most);

  Ratio ratio(const std::string& key, const std::string& fallback, double most = 100);

  /// Reads a list of numbers from 0 to 1, separated by slashes. Empty if the key is absent.
  std::vector<Ratio> shares(const std::string& key);

  GroupLimits group_limits(std::uint64_t least, std::uint64_t most);

  /// The position of the value among `names`, of which the first is the default.
  std::size_t choice(const std::string& key, std::span<const std::string_view> names);

  /// Throws if a key was given that the policy has not asked for.
  void require_all_taken() const;

  [[noreturn]] void reject(std::string_view cause) const;

 private:
  const std::string* take(const std::string& key);
  Ratio decimal(const std::string& key, std::string_view text, double least, double most) const;

  std::string text_;
  std::string name_;
  std::uint64_t memory_;
  std::map<std::string, std::string> given_;
  std::vector<std::string> taken_;
};

}  // namespace varve::core
