#include "rtree/merge/merge_output.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace varve::rtree {
namespace {

/// Each open part has about 40 KiB of buffers. A merge with more parts than this takes further
/// passes.
constexpr std::size_t max_open_parts = 2048;

/// However small the memory budget, a sample may hold `min_sites_per_part` sites for each part,
/// which keeps parts within a few percent of their target size, and `min_sites` sites in all.
constexpr std::uint64_t min_sites_per_part = 256;
constexpr std::uint64_t min_sites = std::uint64_t{1} << 16;

Site site_of(const Entry& entry, std::uint64_t position) {
  return {centre_x(entry.box), centre_y(entry.box), position};
}

/// Keeps every site until the sample is full, and then every second site, every fourth and so on.
/// Sites arrive in the comparator's order, so the sample is spread evenly over the data.
class Sample {
 public:
  void add(const Site& site, std::uint64_t capacity) {
    if (site.position % stride_ != 0) return;
    sites_.push_back(site);
    if (sites_.size() <= capacity) return;
    stride_ *= 2;
    std::erase_if(sites_, [this](const Site& kept) { return kept.position % stride_ != 0; });
  }

  std::vector<Site> take() { return std::move(sites_); }

 private:
  std::uint64_t stride_ = 1;
  std::vector<Site> sites_;
};

std::unique_ptr<Partition> plan(const MergedEntries& entries, const Partitioner& partitioner,
                                std::uint64_t part_size, std::uint64_t memory) {
  const bool needs_sample = !partitioner.follows_order();
  const std::uint64_t affordable = std::max(min_sites, memory / sizeof(Site));
  Sample sample;
  std::uint64_t total = 0;
  std::uint64_t size = 0;
  entries.for_each([&](const Entry& entry) {
    if (needs_sample)
      sample.add(site_of(entry, total),
                 std::max(affordable, 2 * min_sites_per_part * (size / part_size)));
    ++total;
    size += entry.size();
  });
  if (total == 0) return nullptr;
  // Make every part a little larger, rather than leave a small part at the end.
  const std::uint64_t parts = core::parts_of(size, part_size);
  const auto per_part = static_cast<std::uint64_t>(
      static_cast<double>(total) * static_cast<double>(part_size) / static_cast<double>(size));
  return partitioner.plan(sample.take(), total, std::max(per_part, (total + parts - 1) / parts));
}

void write_in_order(const MergedEntries& entries, const Partition& partition,
                    core::ComponentSink& sink) {
  Part part(sink);
  std::size_t current = 0;
  std::uint64_t position = 0;
  entries.for_each([&](const Entry& entry) {
    const std::size_t next = partition.part_of(site_of(entry, position++));
    if (std::exchange(current, next) != next) part.finish();
    part(entry);
  });
  part.finish();
}

void write_routed(const MergedEntries& entries, const Partition& partition,
                  core::ComponentSink& sink) {
  std::vector<Part> open;
  while (open.size() < std::min(max_open_parts, partition.parts())) open.emplace_back(sink);
  for (std::size_t first = 0; first < partition.parts(); first += open.size()) {
    std::uint64_t position = 0;
    entries.for_each([&](const Entry& entry) {
      const std::size_t part = partition.part_of(site_of(entry, position++));
      if (part >= first && part - first < open.size()) open[part - first](entry);
    });
    for (Part& part : open) part.finish();
  }
}

}  // namespace

void Part::operator()(const Entry& entry) {
  if (!writer_) {
    bytes_ = &sink_->start();
    writer_ = std::make_unique<RTreeWriter>(*bytes_, leaf_form_in(sink_->format_version()));
  }
  writer_->add(entry);
}

void Part::finish() {
  if (writer_) sink_->finish(*bytes_, writer_->finish());
  writer_.reset();
}

void write_partitioned(const MergedEntries& entries, const Partitioner& partitioner,
                       std::uint64_t part_size, std::uint64_t memory, core::ComponentSink& sink) {
  const std::unique_ptr<Partition> partition = plan(entries, partitioner, part_size, memory);
  if (partition)
    (partitioner.follows_order() ? write_in_order : write_routed)(entries, *partition, sink);
}

}  // namespace varve::rtree
