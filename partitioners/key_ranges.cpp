#include <algorithm>
#include <bit>
#include <span>
#include <string>

#include "partitioners/partitioners.h"

namespace varve::partitioners {
namespace {

using core::Bin;
using core::OwnedKey;
using Bins = std::span<const Bin>;

constexpr std::size_t word_bytes = sizeof(std::uint64_t);

std::string big_endian(std::uint64_t word) {
  std::string bytes(word_bytes, '\0');
  for (std::size_t i = word_bytes; i-- > 0; word >>= 8) bytes[i] = static_cast<char>(word);
  return bytes;
}

/// Returns the eight bytes at `offset` as a big-endian number, padded with zeros past the end.
std::uint64_t word_at(std::string_view bytes, std::size_t offset) {
  std::uint64_t word = 0;
  for (std::size_t i = offset; i < offset + word_bytes; ++i)
    word = word << 8 | (i < bytes.size() ? static_cast<std::uint8_t>(bytes[i]) : 0U);
  return word;
}

/// Bytes that sort as the key does.
std::string spelled(const core::Key& key) { return big_endian(key.head).append(key.tail); }

/// Halves a range of keys until each part is small enough. From Mao, "Efficient Storage Design in
/// Log-Structured Merge (LSM) Tree Databases", chapter 5.
///
/// Each key is treated as a number: the eight bytes that follow the common prefix of the range.
/// Where those bytes are equal for all keys of a range, the halving restarts with a longer prefix,
/// so a common prefix of any length works.
class Halving {
 public:
  Halving(bool is_global, std::uint64_t part_size) : is_global_(is_global), part_size_(part_size) {}

  std::vector<OwnedKey> cuts_of(Bins bins) && {
    start(bins);
    return std::move(cuts_);
  }

 private:
  /// Accepts a range as a part and returns true, or returns false if the range must be halved.
  /// Skewed keys leave many tiny ranges, and each of those joins the previous part.
  bool takes(Bins bins) {
    std::uint64_t size = 0;
    std::size_t filled = 0;
    for (const Bin& bin : bins) {
      size += bin.size;
      filled += bin.size > 0 ? 1 : 0;
    }
    if (size > part_size_ && filled > 1) return false;
    if (size > 0 && last_size_ > 0 && last_size_ + size > part_size_ / 2) {
      cuts_.push_back(start_);
      last_size_ = 0;
    }
    last_size_ += size;
    return true;
  }

  void start(Bins bins) {
    if (takes(bins)) return;
    const std::string first = spelled(bins.front().key);
    const std::string last = spelled(bins.back().key);
    const std::string prefix(first.begin(), std::ranges::mismatch(first, last).in1);
    std::uint64_t low = word_at(first, prefix.size());
    std::uint64_t high = word_at(last, prefix.size());
    if (low == high) return;
    // Widen to the smallest enclosing range that halving the whole key space would reach.
    if (is_global_) {
      const std::uint64_t below = UINT64_MAX >> std::countl_zero(low ^ high);
      low &= ~below;
      high |= below;
    }
    split(bins, prefix, low, high);
  }

  void split(Bins bins, const std::string& prefix, std::uint64_t low, std::uint64_t high) {
    if (low == high) return start(bins);
    if (takes(bins)) return;
    const std::uint64_t middle = low + (high - low) / 2;
    std::string bytes = prefix + big_endian(middle + 1);
    bytes.resize(std::max(bytes.find_last_not_of('\0') + 1, word_bytes));
    const core::Key cut{word_at(bytes, 0), std::string_view(bytes).substr(word_bytes)};

    const auto right = std::ranges::lower_bound(bins, cut, {}, &Bin::key);
    split({bins.begin(), right}, prefix, low, middle);
    start_ = OwnedKey(cut);
    split({right, bins.end()}, prefix, middle + 1, high);
  }

  bool is_global_;
  std::uint64_t part_size_;
  std::vector<OwnedKey> cuts_;
  OwnedKey start_;  // The first key of the current range.
  std::uint64_t last_size_ = 0;
};

}  // namespace

std::vector<OwnedKey> cuts_by_local_range(const core::Histogram& histogram,
                                          std::uint64_t part_size) {
  return Halving(false, part_size).cuts_of(histogram);
}

std::vector<OwnedKey> cuts_by_global_range(const core::Histogram& histogram,
                                           std::uint64_t part_size) {
  return Halving(true, part_size).cuts_of(histogram);
}

}  // namespace varve::partitioners
