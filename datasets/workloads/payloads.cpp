#include "datasets/workloads/payloads.h"

namespace varve::datasets {
namespace {

constexpr std::string_view before_letters = R"({"p":")";
constexpr std::string_view after_letters = R"("})";

/// Each payload is a substring of one random pool, starting at one of this many offsets.
constexpr std::size_t pool_places = std::size_t{1} << 20;

}  // namespace

std::size_t Payloads::size_with(std::size_t letters) {
  return before_letters.size() + letters + after_letters.size();
}

Payloads::Payloads(std::size_t letters) : letters_(letters), pool_(pool_places + letters, 'a') {
  for (char& letter : pool_) letter = static_cast<char>('a' + random_() % 26);
}

std::string_view Payloads::next() {
  return json_.assign(before_letters)
      .append(pool_, random_() % pool_places, letters_)
      .append(after_letters);
}

}  // namespace varve::datasets
