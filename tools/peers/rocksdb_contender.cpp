#include <rocksdb/cache.h>
#include <rocksdb/db.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/table.h>

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <cstring>
#include <stdexcept>
#include <thread>
#include <vector>

#include "tools/peers/contender.h"

namespace varve::peers {
namespace {

void check(const rocksdb::Status& status) {
  if (!status.ok()) throw std::runtime_error("RocksDB: " + status.ToString());
}

template <class T>
rocksdb::Slice slice_of(const T& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

template <class T>
T read(const rocksdb::Slice& bytes) {
  T value;
  std::memcpy(&value, bytes.data(), sizeof value);
  return value;
}

/// Keys are big-endian, so that they sort by number.
std::uint64_t swapped(std::uint64_t number) { return __builtin_bswap64(number); }

std::uint64_t cell(double degrees) {
  return static_cast<std::uint64_t>(std::clamp((degrees + 180) / 360, 0.0, 1.0) * UINT32_MAX);
}

std::uint64_t z_order(std::uint64_t x, std::uint64_t y) {
  const auto spread = [](std::uint64_t bits) {
    bits = (bits | bits << 16) & 0x0000ffff0000ffff;
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ff;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0f;
    bits = (bits | bits << 2) & 0x3333333333333333;
    return (bits | bits << 1) & 0x5555555555555555;
  };
  return spread(x) | spread(y) << 1;
}

using IndexKey = std::array<std::uint64_t, 2>;

IndexKey index_key(const Position& position, std::int64_t id) {
  return {swapped(z_order(cell(position[0]), cell(position[1]))),
          swapped(static_cast<std::uint64_t>(id))};
}

struct CurveRange {
  std::uint64_t first;
  std::uint64_t last;
};

/// Covers a window with squares of a quarter to an eighth of its width, and joins neighbours.
std::vector<CurveRange> ranges_of(const Box& window) {
  const std::uint64_t width = cell(window.east) - cell(window.west);
  const int shift = std::max(0, 61 - std::countl_zero(width));
  std::vector<std::uint64_t> squares;
  for (std::uint64_t x = cell(window.west) >> shift; x <= cell(window.east) >> shift; ++x) {
    for (std::uint64_t y = cell(window.south) >> shift; y <= cell(window.north) >> shift; ++y)
      squares.push_back(z_order(x, y));
  }
  std::ranges::sort(squares);
  std::vector<CurveRange> ranges;
  for (const std::uint64_t square : squares) {
    const std::uint64_t first = square << 2 * shift;
    if (ranges.empty() || ranges.back().last + 1 != first) ranges.push_back({first, first});
    ranges.back().last = ((square + 1) << 2 * shift) - 1;
  }
  return ranges;
}

/// Features in one column family, with Bloom filters, and a Z-order index in another, kept eagerly.
class RocksDb final : public Contender {
 public:
  explicit RocksDb(const std::string& folder) {
    rocksdb::Options options;
    options.create_if_missing = true;
    options.create_missing_column_families = true;
    options.IncreaseParallelism(static_cast<int>(std::thread::hardware_concurrency()));
    options.bytes_per_sync = 1 << 20;
    // The quick codecs cannot shrink random letters.
    options.compression = rocksdb::kNoCompression;
    rocksdb::BlockBasedTableOptions table;
    table.block_cache = rocksdb::NewLRUCache(std::size_t{512} << 20);

    rocksdb::ColumnFamilyOptions index(options);
    index.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
    rocksdb::ColumnFamilyOptions primary(options);
    table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
    primary.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
    primary.memtable_whole_key_filtering = true;
    primary.memtable_prefix_bloom_size_ratio = 0.02;

    rocksdb::DB* opened = nullptr;
    check(rocksdb::DB::Open(options, folder, {{"default", primary}, {"index", index}}, &families_,
                            &opened));
    database_.reset(opened);
  }
  RocksDb(const RocksDb&) = delete;
  RocksDb& operator=(const RocksDb&) = delete;
  ~RocksDb() override {
    for (auto* const family : families_) database_->DestroyColumnFamilyHandle(family);
  }

  void write(std::span<const Record> records) override {
    std::vector<std::uint64_t> ids(records.size());
    std::vector<rocksdb::Slice> keys(records.size());
    for (std::size_t i = 0; i < records.size(); ++i) {
      ids[i] = swapped(static_cast<std::uint64_t>(records[i].id));
      keys[i] = slice_of(ids[i]);
    }
    std::vector<rocksdb::PinnableSlice> old(records.size());
    std::vector<rocksdb::Status> found(records.size());
    database_->MultiGet({}, families_[0], keys.size(), keys.data(), old.data(), found.data());

    rocksdb::WriteBatch batch;
    for (std::size_t i = 0; i < records.size(); ++i) {
      const Record& record = records[i];
      if (!found[i].IsNotFound()) {
        check(found[i]);
        check(batch.Delete(families_[1], slice_of(index_key(read<Position>(old[i]), record.id))));
      }
      const Position position{record.x, record.y};
      const std::array<rocksdb::Slice, 2> value = {slice_of(position), record.properties};
      check(batch.Put(families_[0], rocksdb::SliceParts(&keys[i], 1),
                      rocksdb::SliceParts(value.data(), 2)));
      check(batch.Put(families_[1], slice_of(index_key(position, record.id)), slice_of(position)));
    }
    check(database_->Write({}, &batch));
  }

  void settle() override {
    check(database_->Flush({}, families_));
    while (total("rocksdb.compaction-pending") + total("rocksdb.num-running-compactions") > 0) {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }

  std::uint64_t count(const Box& window) override {
    std::uint64_t hits = 0;
    search(window, [&](std::uint64_t) { ++hits; });
    return hits;
  }

  std::uint64_t sum_of_ids(const Box& window) override {
    std::uint64_t sum = 0;
    search(window, [&](std::uint64_t id) { sum += id; });
    return sum;
  }

  std::uint64_t sum_of_records(const Box& window) override {
    std::vector<std::uint64_t> ids;
    search(window, [&](std::uint64_t id) { ids.push_back(swapped(id)); });
    std::vector<rocksdb::Slice> keys(ids.size());
    std::ranges::transform(ids, keys.begin(), slice_of<std::uint64_t>);
    std::vector<rocksdb::PinnableSlice> values(ids.size());
    std::vector<rocksdb::Status> found(ids.size());
    database_->MultiGet({}, families_[0], keys.size(), keys.data(), values.data(), found.data());

    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      check(found[i]);
      const auto [x, y] = read<Position>(values[i]);
      const std::string_view properties = values[i].ToStringView().substr(sizeof(Position));
      sum += Record{static_cast<std::int64_t>(swapped(ids[i])), x, y, properties}.digest();
    }
    return sum;
  }

 private:
  std::uint64_t total(const char* property) {
    std::uint64_t value = 0;
    database_->GetAggregatedIntProperty(property, &value);
    return value;
  }

  template <class Visit>
  void search(const Box& window, const Visit& visit) {
    const std::unique_ptr<rocksdb::Iterator> entry(database_->NewIterator({}, families_[1]));
    for (const auto& [first, last] : ranges_of(window)) {
      for (entry->Seek(slice_of(swapped(first))); entry->Valid(); entry->Next()) {
        const auto key = read<IndexKey>(entry->key());
        if (swapped(key[0]) > last) break;
        const auto [x, y] = read<Position>(entry->value());
        if (holds(window, x, y)) visit(swapped(key[1]));
      }
      check(entry->status());
    }
  }

  std::unique_ptr<rocksdb::DB> database_;
  std::vector<rocksdb::ColumnFamilyHandle*> families_;  // The primary, then the index.
};

}  // namespace

std::unique_ptr<Contender> make_rocksdb(const std::string& folder) {
  return std::make_unique<RocksDb>(folder);
}

}  // namespace varve::peers
