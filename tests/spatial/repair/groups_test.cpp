#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/btree/btree_kind.h"
#include "core/engine.h"
#include "spatial/postings/record_packer.h"
#include "spatial/repair/salvage.h"
#include "spatial/schema/schema.h"
#include "spatial/write/engine_access.h"
#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"

namespace varve::test {
namespace {

core::Folder folder_on(const std::shared_ptr<MemoryFileSystem>& files) {
  return {files, MemoryFileSystem::folder};
}

std::string tags_of(std::int64_t id) {
  return fmt::format(R"({{"street":"Street {}","number":{}}})", id / 40, id);
}

void put_streets(Database& database, int features) {
  WriteBatch batch;
  for (int id = 0; id < features; ++id) batch.put(id, Point{id / 100.0, 1}, tags_of(id));
  database.write(batch);
  database.flush();
}

/// Packs each record, but makes its postings from the record that `distort` gives for it.
template <void (*distort)(std::string& value)>
class LyingPacker final : public core::GroupPacker {
 public:
  static std::unique_ptr<core::GroupPacker> make() { return std::make_unique<LyingPacker>(); }

  std::optional<std::string_view> pack(const core::Entry& entry) override {
    std::string value(entry.value.value());
    if (++entries_ == 207) distort(value);
    postings_->pack({entry.key, value});
    return records_->pack(entry);
  }

  bool is_full() const override { return false; }
  Tables finish() override { return {records_->finish().dictionary, postings_->finish().summary}; }

 private:
  int entries_ = 0;
  std::unique_ptr<core::GroupPacker> records_ = spatial::new_packer_with_postings();
  std::unique_ptr<core::GroupPacker> postings_ = spatial::new_packer_with_postings();
};

void change_a_value(std::string& value) { value[value.size() - 2] = '9'; }
void change_the_place(std::string& value) { value[6] ^= 0x08; }

TEST(Groups, ACheckFindsPostingsThatAreWrongAboutARecordAndARepairLosesNothing) {
  for (const auto new_packer :
       {LyingPacker<change_a_value>::make, LyingPacker<change_the_place>::make}) {
    const auto files = std::make_shared<MemoryFileSystem>();
    {
      core::Layout layout = spatial::Schema(Options()).new_layout();
      layout.trees[spatial::primary_tree].kind = core::btree_kind({.new_packer = new_packer});
      Database database =
          spatial::database_of(core::Engine::create(folder_on(files), layout, spatial::kind_of));
      put_streets(database, 500);
    }
    const auto spare = std::make_shared<MemoryFileSystem>();
    const RepairReport report = spatial::repair(folder_on(files), folder_on(spare));
    EXPECT_TRUE(has(report.faults.at(0), "its postings are wrong about '206'"));
    EXPECT_EQ(report.losses, std::vector<std::string>());
    EXPECT_EQ(open_in(spare).count({.where = {{"number", "206"}}}), 1);
  }
}

TEST(Groups, ARepairRebuildsALostDictionaryFromTheRecords) {
  constexpr int features = 5000;
  const std::string path = "store/000003.varve-component";
  const auto intact = std::make_shared<MemoryFileSystem>();
  {
    Database database = create_in(intact);
    put_streets(database, features);
  }
  const std::string bytes(intact->map(path)->bytes());
  const std::size_t dictionary = bytes.rfind("Street 100");
  const std::size_t definition = bytes.find("Street 50");
  const auto flipped = [&](std::initializer_list<std::size_t> places) {
    std::string damaged = bytes;
    for (const std::size_t place : places) damaged[place] ^= 1;
    return damaged;
  };
  // A page holds about 150 of these records, and touches two leaves.
  for (const auto& [damaged, least_saved] : {std::pair(flipped({dictionary}), features - 400),
                                             {flipped({definition}), features - 400},
                                             {flipped({dictionary, definition}), features - 900},
                                             {bytes.substr(0, definition), 1700}}) {
    const auto files = intact->after_kill();
    files->overwrite(path, damaged);
    const auto spare = std::make_shared<MemoryFileSystem>();
    const RepairReport report = spatial::repair(folder_on(files), folder_on(spare));
    EXPECT_GE(report.saved, least_saved);
    if (report.saved < features) {
      EXPECT_TRUE(has(fmt::format("{}", fmt::join(report.losses, " ")),
                      fmt::format("{} of the {} entries", features - report.saved, features)));
    }
    const Database saved = open_in(spare);
    for (const Feature& feature : saved.query())
      ASSERT_EQ(feature.properties(), tags_of(feature.id().as_integer().value()));
  }
}

}  // namespace
}  // namespace varve::test
