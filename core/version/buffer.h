#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/version/layout.h"

namespace varve::core {

using MemoryComponents = std::vector<std::unique_ptr<MemoryComponent>>;

/// A buffer at one moment. It keeps the memory components alive.
struct BufferView {
  std::shared_ptr<const MemoryComponents> components;
  std::vector<std::size_t> entries;
  std::string state;
  std::uint64_t bytes = 0;

  /// Returns an empty view if there is no buffer, as when none is frozen.
  MemoryView of_tree(std::size_t tree) const {
    assert(!components || tree < components->size());
    return components ? MemoryView{(*components)[tree].get(), entries[tree]} : MemoryView{};
  }
};

/// The memory components of all trees, which fill and are flushed together. For one thread at a
/// time; others read it through views.
class Buffer {
 public:
  Buffer(const Layout& layout, std::string state);

  /// Adds an encoded `Batch`. A live write and recovery both come through here.
  void apply(std::string_view payload, std::string_view origin);

  /// See `MemoryComponent::prepare_for_readers`.
  void prepare_for_readers();

  /// Whether no batch has been applied.
  bool empty() const { return empty_; }
  std::uint64_t bytes() const;
  BufferView view() const;

 private:
  std::shared_ptr<MemoryComponents> components_;
  std::string state_;
  bool empty_ = true;
};

}  // namespace varve::core
