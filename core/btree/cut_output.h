#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "core/btree/btree_writer.h"
#include "core/tree/tree_kind.h"

namespace varve::core {

/// Detects when ascending keys cross a cut. The list of cuts must outlive this object.
class Cuts {
 public:
  explicit Cuts(std::span<const OwnedKey> cuts) : cuts_(cuts) {}

  /// Whether a cut lies after the previous call's key and at or before `key`.
  bool is_before(const Key& key) {
    const std::size_t left = cuts_.size();
    while (!cuts_.empty() && cuts_.front().view() <= key) cuts_ = cuts_.subspan(1);
    return cuts_.size() < left;
  }

 private:
  std::span<const OwnedKey> cuts_;
};

/// Writes sorted entries as components, one file each. The sink, the traits and the cuts must
/// outlive this object.
class CutOutput {
 public:
  /// Cuts the output into `parts` components of equal size, or fewer if the entries add up to less
  /// than `expected`.
  CutOutput(ComponentSink& sink, const BTreeTraits& traits, const Contents& expected,
            std::uint64_t parts)
      : sink_(sink), traits_(traits), expected_(expected), parts_(parts), cuts_({}) {}

  CutOutput(ComponentSink& sink, const BTreeTraits& traits, std::span<const OwnedKey> cuts)
      : sink_(sink), traits_(traits), parts_(1), cuts_(cuts) {}

  void add(const Entry& entry, std::uint64_t size) {
    if (cuts_.is_before(entry.key)) finish();
    if (!writer_) {
      bytes_ = &sink_.start();
      writer_ = std::make_unique<BTreeWriter>(*bytes_, traits_, sink_.format_version(),
                                              expected_.entries / parts_);
    }
    writer_->add(entry, size);
    written_ += size;
    if (part_ < parts_ && written_ * parts_ >= expected_.size * part_) finish();
  }

  void finish() {
    if (writer_) sink_.finish(*bytes_, writer_->finish());
    writer_.reset();
    ++part_;
  }

 private:
  ComponentSink& sink_;
  const BTreeTraits& traits_;
  Contents expected_;
  std::uint64_t parts_;
  Cuts cuts_;
  std::uint64_t part_ = 1;
  std::uint64_t written_ = 0;
  ByteSink* bytes_ = nullptr;
  std::unique_ptr<BTreeWriter> writer_;
};

}  // namespace varve::core
