#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>

#include "core/base/arena.h"

namespace varve::core {

/// One block of a split-block Bloom filter. A key sets one bit in each word of one block, so a
/// probe reads a single cache line.
struct BloomBlock {
  std::array<std::uint32_t, 8> words{};

  /// Which of `blocks` blocks a key belongs to.
  static std::uint64_t of(std::uint64_t hash, std::uint64_t blocks) {
    return (hash >> 32) * blocks >> 32;
  }

  void add(std::uint64_t hash) {
    const std::uint64_t bits = spread(hash);
    for (std::size_t i = 0; i < words.size(); ++i) words[i] |= 1U << (bits >> (5 * i) & 31);
  }

  bool may_contain(std::uint64_t hash) const {
    const std::uint64_t bits = spread(hash);
    std::uint32_t all = 1;
    for (std::size_t i = 0; i < words.size(); ++i) all &= words[i] >> (bits >> (5 * i) & 31);
    return all != 0;
  }

 private:
  /// Returns forty bits, five for each word, that are nearly independent of the choice of block.
  static std::uint64_t spread(std::uint64_t hash) { return hash * 0x9e3779b97f4a7c15 >> 24; }
};

/// Builds the filter of one component.
class BloomFilterBuilder {
 public:
  /// Gives about one false positive in 200 probes. The rate must be low, since each new key probes
  /// the Bloom filter of every run.
  static constexpr std::uint64_t bits_per_key = 12;

  explicit BloomFilterBuilder(std::uint64_t max_keys)
      : blocks_(empty_blocks(easy_to_halve(blocks_for(max_keys)))) {}

  /// Prefetches the key's block now, and sets its bits a few keys later, once the block is in
  /// cache.
  void add(std::uint64_t hash) {
    __builtin_prefetch(&block_of(hash));
    std::uint64_t& slot = waiting_[added_ % waiting_.size()];
    if (added_++ >= waiting_.size()) block_of(slot).add(slot);
    slot = hash;
  }

  /// Shrinks the filter if far fewer keys came than were expected, as when a merge drops most.
  std::span<const BloomBlock> finish() {
    for (std::size_t i = 0; i < waiting_.size() && i < added_; ++i)
      block_of(waiting_[i]).add(waiting_[i]);
    while (blocks_.size() % 2 == 0 && blocks_.size() / 2 >= blocks_for(added_)) halve();
    return blocks_;
  }

 private:
  static std::uint64_t blocks_for(std::uint64_t keys) {
    return keys * bits_per_key / (8 * sizeof(BloomBlock)) + 1;
  }

  /// Rounds up, by less than 2%, to a multiple of a large power of two.
  static std::uint64_t easy_to_halve(std::uint64_t blocks) {
    const std::uint64_t unit = std::bit_floor(std::max<std::uint64_t>(blocks / 64, 1));
    return (blocks + unit - 1) / unit * unit;
  }

  /// Among half as many blocks, the keys of blocks 2i and 2i + 1 belong to block i.
  void halve() {
    for (std::size_t i = 0; i < blocks_.size() / 2; ++i) {
      std::ranges::transform(blocks_[2 * i].words, blocks_[2 * i + 1].words,
                             blocks_[i].words.begin(), std::bit_or());
    }
    blocks_ = blocks_.first(blocks_.size() / 2);
  }

  BloomBlock& block_of(std::uint64_t hash) { return blocks_[BloomBlock::of(hash, blocks_.size())]; }

  std::span<BloomBlock> empty_blocks(std::size_t count) {
    auto* const first = arena_.allocate<BloomBlock>(count);
    std::uninitialized_value_construct_n(first, count);
    return {first, count};
  }

  Arena arena_;  // An arena gives huge pages, which help since keys go to random blocks.
  std::span<BloomBlock> blocks_;
  std::array<std::uint64_t, 16> waiting_{};
  std::uint64_t added_ = 0;
};

}  // namespace varve::core
