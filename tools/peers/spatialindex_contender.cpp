#include <spatialindex/SpatialIndex.h>

#include <stdexcept>
#include <vector>

#include "tools/peers/contender.h"

namespace varve::peers {
namespace {

namespace library = SpatialIndex;

constexpr std::uint32_t page_bytes = 1024;
constexpr std::uint32_t buffered_nodes = 1 << 18;

/// A node is decoded whole at each visit, so small ones are quicker.
constexpr std::uint32_t node_capacity = 22;
constexpr double fill_factor = 0.7;

library::Region region_of(const Position& low, const Position& high) {
  return {low.data(), high.data(), 2};
}

/// Feeds the bulk loader, which takes over each entry.
class Entries final : public library::IDataStream {
 public:
  explicit Entries(const std::vector<Position>& positions) : positions_(positions) {}

  library::IData* getNext() override {
    library::Region region = region_of(positions_[next_], positions_[next_]);
    const auto id = static_cast<library::id_type>(next_++);
    return std::make_unique<library::RTree::Data>(0, nullptr, region, id).release();
  }
  bool hasNext() override { return next_ < positions_.size(); }
  std::uint32_t size() override { return static_cast<std::uint32_t>(positions_.size()); }
  void rewind() override { next_ = 0; }

 private:
  const std::vector<Position>& positions_;
  std::size_t next_ = 0;
};

struct Totals final : library::IVisitor {
  void visitNode(const library::INode& /*node*/) override {}
  void visitData(std::vector<const library::IData*>& /*pair*/) override {}
  void visitData(const library::IData& entry) override {
    ++count;
    ids += static_cast<std::uint64_t>(entry.getIdentifier());
  }

  std::uint64_t count = 0;
  std::uint64_t ids = 0;
};

/// An R*-tree in a file, bulk-loaded by STR, with a buffer that holds all of it. It is an index
/// alone, so where a point was before its move comes from an array.
class Spatialindex final : public Contender {
 public:
  explicit Spatialindex(std::string path)
      : file_(library::StorageManager::createNewDiskStorageManager(path, page_bytes)),
        buffer_(library::StorageManager::createNewRandomEvictionsBuffer(*file_, buffered_nodes,
                                                                        false)) {}

  Abilities abilities() const override {
    return {.keeps_records = false, .reopens = false, .shares_threads = false};
  }

  void load(const Workload& workload) override {
    positions_.resize(workload.size());
    for (std::size_t i = 0; i < workload.size(); ++i) {
      const Record record = workload.record(i);
      positions_[static_cast<std::size_t>(record.id)] = {record.x, record.y};
    }
    Entries entries(positions_);
    library::id_type header = 0;
    tree_.reset(library::RTree::createAndBulkLoadNewRTree(
        library::RTree::BLM_STR, entries, *buffer_, fill_factor, node_capacity, node_capacity, 2,
        library::RTree::RV_RSTAR, header));
  }

  void write(std::span<const Record> records) override {
    for (const Record& record : records) {
      Position& position = positions_[static_cast<std::size_t>(record.id)];
      tree_->deleteData(region_of(position, position), record.id);
      position = {record.x, record.y};
      tree_->insertData(0, nullptr, region_of(position, position), record.id);
    }
  }

  void settle() override {
    tree_->flush();
    buffer_->clear();  // Its `flush` frees the nodes, and goes on giving them out.
    file_->flush();
  }

  std::uint64_t count(const Box& window) override { return search(window).count; }
  std::uint64_t sum_of_ids(const Box& window) override { return search(window).ids; }

  std::uint64_t sum_of_records(const Box& /*window*/) override {
    throw std::logic_error("libspatialindex holds no records");
  }

 private:
  Totals search(const Box& window) {
    Totals totals;
    tree_->intersectsWithQuery(region_of({window.west, window.south}, {window.east, window.north}),
                               totals);
    return totals;
  }

  std::vector<Position> positions_;  // By id.
  std::unique_ptr<library::IStorageManager> file_;
  std::unique_ptr<library::StorageManager::IBuffer> buffer_;
  std::unique_ptr<library::ISpatialIndex> tree_;
};

}  // namespace

std::unique_ptr<Contender> make_spatialindex(const std::string& folder) {
  return std::make_unique<Spatialindex>(folder + "/index");
}

}  // namespace varve::peers
