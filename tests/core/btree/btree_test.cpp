#include "core/btree/btree.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "core/btree/btree_kind.h"
#include "core/btree/btree_writer.h"

namespace varve::core {
namespace {

using Rows = std::map<std::pair<std::uint64_t, std::string>, std::optional<std::string>>;

Entry entry_of(const Rows::value_type& row) {
  return {{row.first.first, row.first.second}, row.second};
}

/// With few heads, most keys differ in their tails alone.
Rows random_rows(std::size_t count, std::uint64_t heads, std::size_t value_size,
                 std::uint64_t seed) {
  std::mt19937_64 random(seed);
  Rows rows;
  while (rows.size() < count) {
    const std::string tail = heads < count ? std::to_string(random() % (4 * count)) : "";
    const std::string value(random() % value_size, static_cast<char>('a' + random() % 26));
    rows[{random() % heads, tail}] = random() % 10 == 0 ? std::nullopt : std::optional(value);
  }
  return rows;
}

struct Written {
  ComponentRecord record;
  std::shared_ptr<const CheckedFile> file;
};

Written write(const Rows& rows) {
  StringSink sink;
  BTreeWriter writer(sink, {}, 1, rows.size());
  for (const auto& row : rows) writer.add(entry_of(row), 1);
  const ComponentRecord record{.contents = writer.finish()};
  return {record, std::make_shared<CheckedFile>(sink.take())};
}

void expect_holds(const Components& run, const Rows& rows, const Rows& others) {
  Tree tree;
  tree.shape.add_flush(run);
  const TreeView view{tree, {}, tree.memo};

  Rows scanned;
  BTreeCursor cursor = scan(view);
  while (const std::optional<Entry> entry = cursor.next()) {
    scanned.emplace_hint(scanned.end(), std::pair(entry->key.head, entry->key.tail), entry->value);
  }
  EXPECT_EQ(scanned, rows);

  Rows sought = rows;
  sought.insert(others.begin(), others.end());
  std::vector<Lookup> lookups;
  for (const auto& row : sought) lookups.emplace_back(entry_of(row).key);
  find(view, lookups);
  Rows found;
  for (const Lookup& lookup : lookups) {
    if (lookup.settled) found.emplace(std::pair(lookup.key.head, lookup.key.tail), lookup.value);
  }
  EXPECT_EQ(found, rows);

  for (const auto& row : others) {
    const auto expected = rows.lower_bound(row.first);
    const std::optional<Entry> first = scan(view, entry_of(row).key).next();
    ASSERT_EQ(first.has_value(), expected != rows.end());
    ASSERT_TRUE(!first || first->key == entry_of(*expected).key);
  }
}

TEST(BTree, FindsAndScansWhatAMapHolds) {
  struct Case {
    std::size_t count;
    std::uint64_t heads;
    std::size_t value_size;
  };
  // One entry; one leaf; three inner levels; values larger than a leaf; ties that span leaves;
  // and heads that take four and six bytes.
  for (const auto [count, heads, value_size] :
       {Case{1, 9, 9}, Case{20, 99, 9}, Case{9000, UINT64_MAX, 4000}, Case{50, 999, 20000},
        Case{9000, 3, 100}, Case{9000, 1, 100}, Case{3000, 1U << 24, 9},
        Case{3000, 1UL << 44, 9}}) {
    const Rows rows = random_rows(count, heads, value_size, 1);
    const auto [record, file] = write(rows);
    EXPECT_EQ(record.contents.entries, count);
    expect_holds({btree_kind()->open(record, file)}, rows, random_rows(count, heads, 1, 2));
  }
}

TEST(BTree, AComponentCanBeARangeOfAFilesLeaves) {
  const Rows rows = random_rows(3000, 100000, 100, 3);
  const Written whole = write(rows);
  const auto slice = [&](std::uint64_t first, std::uint64_t count) {
    ComponentRecord record = whole.record;
    record.contents.blocks = {first, count};
    return std::make_shared<BTreeComponent>(record, whole.file);
  };
  const auto gap = slice(10, 5);
  Rows outside = rows;
  std::erase_if(outside, [&](const auto& row) {
    return gap->bounds().first() <= entry_of(row).key && entry_of(row).key <= gap->bounds().last();
  });
  ASSERT_LT(outside.size(), rows.size());
  expect_holds({slice(0, 10), slice(15, whole.record.contents.blocks.count - 15)}, outside, rows);
}

TEST(BTreeMemory, ShowsEachReaderItsOwnMoment) {
  BTreeMemory memory;
  for (std::uint64_t round = 0; round < 3; ++round) {
    for (std::uint64_t head = 0; head < 500; ++head) {
      std::string section;
      put_entry(section, {{head}, std::to_string(round)});
      memory.apply(section, "test");
    }
  }
  for (const auto& [visible, expected] : std::map<std::size_t, std::optional<std::string_view>>{
           {7, std::nullopt}, {8, "0"}, {507, "0"}, {508, "1"}, {1500, "2"}}) {
    Lookup lookup({7});
    memory.find({&lookup, 1}, visible);
    EXPECT_EQ(lookup.value, expected) << visible;
    EXPECT_EQ(memory.sorted(0, visible).size(), std::min<std::size_t>(visible, 500));
  }
}

}  // namespace
}  // namespace varve::core
