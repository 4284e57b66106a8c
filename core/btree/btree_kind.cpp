#include "core/btree/btree_kind.h"

#include <optional>
#include <utility>

#include "core/btree/btree_cursor.h"
#include "core/btree/btree_writer.h"

namespace varve::core {
namespace {

/// Writes entries to `parts` components of equal size, or to fewer if fewer come than expected.
class Output {
 public:
  Output(ComponentSink& sink, const BTreeTraits& traits, const Contents& expected,
         std::uint64_t parts)
      : sink_(sink), traits_(traits), expected_(expected), parts_(parts) {}

  void add(const Entry& entry) {
    if (!writer_) {
      bytes_ = &sink_.start();
      writer_ = std::make_unique<BTreeWriter>(*bytes_, expected_.entries / parts_ + 1);
    }
    const bool is_weighed = entry.value && traits_.size_of_value != nullptr;
    const std::uint64_t size =
        is_weighed ? entry.key.size() + traits_.size_of_value(*entry.value) : entry.size();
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
  std::uint64_t part_ = 1;
  std::uint64_t written_ = 0;
  ByteSink* bytes_ = nullptr;
  std::unique_ptr<BTreeWriter> writer_;
};

BTreeCursor read(const MergeInput& input) {
  return BTreeCursor({input.runs.begin(), input.runs.end()});
}

class BTreeKind final : public TreeKind {
 public:
  explicit BTreeKind(BTreeTraits traits) : traits_(std::move(traits)) {}

  std::unique_ptr<MemoryComponent> new_memory_component() const override {
    return std::make_unique<BTreeMemory>();
  }

  std::shared_ptr<const Component> open(const ComponentRecord& record,
                                        std::shared_ptr<const CheckedFile> file) const override {
    return std::make_shared<BTreeComponent>(record, std::move(file));
  }

  void flush(MemoryView view, ComponentSink& sink) const override {
    const auto& memory = static_cast<const BTreeMemory&>(*view.component);
    const BTreeMemory::Order order = memory.sorted(0, view.entries);
    Output output(sink, traits_, {.blocks = {}, .entries = order.size()}, 1);
    for (RunCursor cursor(memory, order); cursor.advance();) output.add(cursor.entry());
    output.finish();
  }

  void merge(const MergeInput& input, ComponentSink& sink) const override {
    const Contents total = input.total();
    const bool cuts = input.must_cut || traits_.is_partitioned;
    Output output(sink, traits_, total, cuts ? parts_of(total.size, input.flush_size) : 1);
    const std::vector<bool> stays = traits_.sieve ? sift(input) : std::vector<bool>();
    BTreeCursor cursor = read(input);
    for (std::size_t i = 0; const std::optional<Entry> entry = cursor.next(); ++i) {
      if ((entry->value || !input.is_bottom) && (!traits_.sieve || stays[i])) output.add(*entry);
    }
    output.finish();
  }

 private:
  std::vector<bool> sift(const MergeInput& input) const {
    Sifting sifting(traits_.sieve, *input.layout);
    BTreeCursor cursor = read(input);
    while (const std::optional<Entry> entry = cursor.next()) sifting.add(entry->key);
    return sifting.finish();
  }

  BTreeTraits traits_;
};

}  // namespace

std::shared_ptr<const TreeKind> btree_kind(BTreeTraits traits) {
  return std::make_shared<BTreeKind>(std::move(traits));
}

}  // namespace varve::core
