#include "core/version/buffer.h"

#include <utility>

namespace varve::core {

Buffer::Buffer(const Layout& layout, std::string state)
    : components_(std::make_shared<MemoryComponents>()), state_(std::move(state)) {
  for (const Tree& tree : layout.trees) components_->push_back(tree.kind->new_memory_component());
}

void Buffer::apply(std::string_view payload, std::string_view origin) {
  Decoder batch(payload, origin);
  state_ = batch.sized();
  for (const auto& component : *components_) component->apply(batch.sized(), origin);
  if (!batch.done()) throw_damaged(origin, "a batch has entries for a tree that does not exist");
  empty_ = false;
}

void Buffer::prepare_for_readers() {
  for (const auto& component : *components_) component->prepare_for_readers();
}

std::uint64_t Buffer::bytes() const {
  std::uint64_t total = 0;
  for (const auto& component : *components_) total += component->bytes();
  return total;
}

BufferView Buffer::view() const {
  BufferView view{components_, {}, state_, bytes()};
  view.entries.reserve(components_->size());
  for (const auto& component : *components_) view.entries.push_back(component->entries());
  return view;
}

}  // namespace varve::core
