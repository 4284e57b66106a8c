#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory_resource>
#include <set>

namespace varve::datasets {

/// Memory for a few large arrays. What would pass the budget lies in nameless files instead, which
/// the kernel keeps in memory only while it has room. For one thread at a time.
class Spill final : public std::pmr::memory_resource {
 public:
  /// The files go to the temporary folder if this one cannot have them.
  Spill(std::filesystem::path folder, std::uint64_t budget)
      : folder_(std::move(folder)), left_(budget) {}

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override;
  void do_deallocate(void* place, std::size_t bytes, std::size_t alignment) override;
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  void* map_new_file(std::size_t bytes) const;

  std::filesystem::path folder_;
  std::uint64_t left_;
  std::set<void*> mapped_;
};

}  // namespace varve::datasets
