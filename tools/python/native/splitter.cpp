#include "tools/python/native/splitter.h"

#include <zlib.h>

#include <algorithm>
#include <string_view>

#include "varve/datasets.h"

namespace varve::python {
namespace {

constexpr std::string_view fresh_prefix = "auto:";

/// Each shard's file is opened once for each take, so it should get a fair amount.
constexpr std::size_t bytes_per_shard = 256 << 10;
constexpr std::size_t max_bytes_per_take = 32 << 20;

std::string fresh_id(std::int64_t number) {
  return std::string(fresh_prefix) + std::to_string(number);
}

std::optional<std::int64_t> fresh_number(std::string_view id) {
  if (!id.starts_with(fresh_prefix)) return std::nullopt;
  return Id(id.substr(fresh_prefix.size())).as_integer();
}

/// The same as `Layout.shard_of` in varve/dask/_layout.py.
std::size_t shard_of(std::string_view id, std::uint32_t shards) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(id.data()), id.size()) % shards;
}

}  // namespace

FreshIdCount count_fresh_ids(const Reader& store, std::int64_t after, std::int64_t last) {
  FreshIdCount digest;
  for (const Id& id : store.ids({.ids = IdRange{.from = fresh_id(after + 1)}})) {
    const std::optional<std::int64_t> number = fresh_number(id.to_string());
    if (!number || *number > last) break;
    digest = {digest.count + 1, *number};
  }
  return digest;
}

Splitter::Splitter(const Reader& store, std::uint32_t shards, std::int64_t mark, std::int64_t base)
    : features_(store.query()), at_(features_.begin()), shards_(shards), mark_(mark), base_(base) {}

std::vector<std::string> Splitter::take() {
  if (at_ == features_.end()) return {};
  std::vector<std::string> lines(shards_);
  const std::size_t enough = std::min(shards_ * bytes_per_shard, max_bytes_per_take);
  for (std::size_t bytes = 0; at_ != features_.end() && bytes < enough; ++at_) {
    std::string id = at_->id().to_string();
    std::string line = to_geojson(*at_);
    if (const std::int64_t number = fresh_number(id).value_or(0); number > mark_) {
      const std::string renumbered = fresh_id(number - mark_ + base_);
      line.replace(line.find(id), id.size(), renumbered);  // The id comes before all other data.
      id = renumbered;
    }
    lines[shard_of(id, shards_)].append(line).push_back('\n');
    bytes += line.size();
  }
  return lines;
}

}  // namespace varve::python
