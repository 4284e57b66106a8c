#include "partitioners/partitioners.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "rtree/entry/boxes.h"

namespace varve::partitioners {
namespace {

using rtree::Site;

enum class Spread { uniform, clustered, collinear, identical, few_places };

std::vector<Site> sites_of(Spread spread, std::size_t count, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::uniform_real_distribution<double> uniform(0, 100);
  std::normal_distribution<double> normal(0, 1);
  std::vector<Site> towns(9);
  for (Site& town : towns) town = {uniform(random), uniform(random)};
  std::vector<Site> sites(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Site town = towns[random() % towns.size()];
    if (spread == Spread::uniform) sites[i] = {uniform(random), uniform(random)};
    if (spread == Spread::clustered) sites[i] = {town.x + normal(random), town.y + normal(random)};
    if (spread == Spread::collinear) sites[i] = {5, uniform(random)};
    if (spread == Spread::few_places) sites[i] = town;
    sites[i].position = i;
  }
  return sites;
}

struct Part {
  std::uint64_t size = 0;
  Box box = rtree::no_box;
};

/// Plans from every `stride`th site, and places them all.
std::vector<Part> parts_of(const rtree::Partitioner& partitioner, const std::vector<Site>& sites,
                           std::uint64_t capacity, std::size_t stride = 1) {
  std::vector<Site> sample;
  for (std::size_t i = 0; i < sites.size(); i += stride) sample.push_back(sites[i]);
  const auto partition = partitioner.plan(sample, sites.size(), capacity);
  std::vector<Part> parts(partition->parts());
  for (const Site& site : sites) {
    Part& part = parts.at(partition->part_of(site));
    part = {part.size + 1, rtree::unite(part.box, {site.x, site.y, site.x, site.y})};
  }
  return parts;
}

bool share_area(const Box& a, const Box& b) {
  return std::max(a.west, b.west) < std::min(a.east, b.east) &&
         std::max(a.south, b.south) < std::min(a.north, b.north);
}

void expect_no_shared_area(const std::vector<Part>& parts) {
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) ASSERT_FALSE(share_area(parts[i].box, parts[j].box));
  }
}

/// Calls `check` with seeded sites of every spread, and a capacity.
template <class Check>
void for_many_inputs(const Check& check) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 250; ++round) {
    const std::size_t count = 1 + random() % (round % 2 == 0 ? 3000 : 40);
    const std::uint64_t capacity = 1 + count / 60 + random() % (1 + count / (1 + random() % 20));
    SCOPED_TRACE(testing::Message() << "round " << round << ": " << count << " by " << capacity);
    check(sites_of(static_cast<Spread>(round % 5), count, random()), capacity);
  }
}

TEST(Partitioners, SizeAndStrMakeTheFewestPartsAndEqualOnes) {
  for_many_inputs([](const std::vector<Site>& sites, std::uint64_t capacity) {
    for (const auto& partitioner : {make_size(), make_str()}) {
      const std::vector<Part> parts = parts_of(*partitioner, sites, capacity);
      ASSERT_EQ(parts.size(), (sites.size() + capacity - 1) / capacity);
      const auto [least, most] = std::ranges::minmax(parts, {}, &Part::size);
      EXPECT_LE(most.size, capacity);
      EXPECT_LE(most.size - least.size, 1);
      if (!partitioner->follows_order()) expect_no_shared_area(parts);
    }
  });
}

TEST(Partitioners, RStarGroveKeepsEveryPartNearlyFull) {
  for_many_inputs([](const std::vector<Site>& sites, std::uint64_t capacity) {
    const std::vector<Part> parts = parts_of(*make_rstar_grove(), sites, capacity);
    const std::uint64_t even_share = sites.size() / ((sites.size() + capacity - 1) / capacity);
    const auto [least, most] = std::ranges::minmax(parts, {}, &Part::size);
    EXPECT_LE(most.size, capacity);
    EXPECT_TRUE(100 * least.size >= 95 * capacity || least.size >= even_share) << least.size;
    expect_no_shared_area(parts);
  });
}

TEST(Partitioners, ASampleGivesPartsOfAboutTheRightSize) {
  for (const Spread spread :
       {Spread::uniform, Spread::clustered, Spread::collinear, Spread::identical}) {
    for (const auto& partitioner : {make_str(), make_rstar_grove()}) {
      const std::vector<Part> parts = parts_of(*partitioner, sites_of(spread, 100000, 1), 5000, 8);
      for (const Part& part : parts) EXPECT_NEAR(static_cast<double>(part.size), 5000, 750);
      expect_no_shared_area(parts);
    }
  }
}

TEST(Partitioners, RStarGroveIsSquarerThanStrOnClusteredData) {
  const auto mean_squareness = [](const std::vector<Part>& parts) {
    double sum = 0;
    for (const auto& [size, box] : parts) {
      const double ratio = (box.east - box.west) / (box.north - box.south);
      sum += std::min(ratio, 1 / ratio);
    }
    return sum / static_cast<double>(parts.size());
  };
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const std::vector<Site> sites = sites_of(Spread::clustered, 30000, seed);
    EXPECT_GT(mean_squareness(parts_of(*make_rstar_grove(), sites, 300)),
              mean_squareness(parts_of(*make_str(), sites, 300)))
        << seed;
  }
}

}  // namespace
}  // namespace varve::partitioners
