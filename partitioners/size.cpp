#include "partitioners/partitioners.h"

namespace varve::partitioners {
namespace {

class EqualStretches final : public rtree::Partition {
 public:
  EqualStretches(std::uint64_t total, std::uint64_t parts) : total_(total), parts_(parts) {}

  std::size_t parts() const override { return parts_; }
  std::size_t part_of(const rtree::Site& site) const override {
    return site.position * parts_ / total_;
  }

 private:
  std::uint64_t total_;
  std::uint64_t parts_;
};

/// Cuts the sorted entries into equal parts, whose shape is up to the comparator.
class SizePartitioner final : public rtree::Partitioner {
 public:
  bool follows_order() const override { return true; }

  std::unique_ptr<rtree::Partition> plan(std::vector<rtree::Site> /*sample*/, std::uint64_t total,
                                         std::uint64_t capacity) const override {
    return std::make_unique<EqualStretches>(total, (total + capacity - 1) / capacity);
  }
};

}  // namespace

std::shared_ptr<const rtree::Partitioner> make_size() {
  return std::make_shared<SizePartitioner>();
}

}  // namespace varve::partitioners
