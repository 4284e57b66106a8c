#include "core/io/checked_file.h"

#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"

namespace varve::core {
namespace {

class ColdFile : public testing::Test {
 protected:
  static constexpr std::uint64_t pages = 200;

  std::uint64_t write() const {
    CheckedFileWriter writer(folder, 7, format, false);
    writer.append(std::string(pages * page_size, 'x'));
    return writer.finish();
  }

  CheckedFile damaged_at(std::uint64_t page) const {
    std::string bytes(files->map(folder.component(7))->bytes());
    bytes[page * page_size] ^= 1;
    files->overwrite(folder.component(7), bytes);
    return {folder, 7, size, format};
  }

  std::uint64_t requested_pages() const { return files->requested_bytes() / page_size; }

  std::shared_ptr<test::MemoryFileSystem> files = std::make_shared<test::MemoryFileSystem>();
  Folder folder{files, test::MemoryFileSystem::folder};
  StoreFormat format = StoreFormat::for_new_store();
  std::uint64_t size = write();
  CheckedFile file{folder, 7, size, format};
};

TEST_F(ColdFile, ALookupAsksForItsOwnPagesOnce) {
  file.request(50 * page_size - 1, 2);
  EXPECT_EQ(requested_pages(), 2);
  file.read(50 * page_size - 1, 2);
  file.read(100 * page_size, 1);
  file.request(100 * page_size, 1);
  file.request(size, 1);
  EXPECT_EQ(requested_pages(), 3);
}

TEST_F(ColdFile, AScanIsSoonLeftToTheKernel) {
  file.verify();
  EXPECT_LT(requested_pages(), 10);
}

TEST_F(ColdFile, APageThatWasAskedForIsStillChecked) {
  const CheckedFile damaged = damaged_at(50);
  damaged.request(50 * page_size, 1);
  EXPECT_TRUE(
      test::fails(ErrorCode::corrupt, "checksum", [&] { damaged.read(50 * page_size, 1); }));
}

TEST_F(ColdFile, AReadCountsAsTheFirstAgainOnceReadsAreForgotten) {
  const auto first_reads_of = [&](std::uint64_t page) {
    const std::uint64_t before = CheckedFile::first_reads_of_this_thread();
    EXPECT_EQ(file.read(page * page_size, 1), "x");
    return CheckedFile::first_reads_of_this_thread() - before;
  };
  EXPECT_EQ(first_reads_of(50), 1);
  EXPECT_EQ(first_reads_of(100), 0);
  file.release();
  EXPECT_EQ(first_reads_of(50), 0);
  file.forget_reads();
  EXPECT_EQ(first_reads_of(100), 1);
  EXPECT_EQ(first_reads_of(50), 0);
  EXPECT_EQ(requested_pages(), 2);
}

TEST_F(ColdFile, ForgettingReadsLetsNoPageGoUnchecked) {
  const CheckedFile damaged = damaged_at(50);
  const auto read_damaged = [&] { damaged.read(50 * page_size, 1); };
  damaged.read(49 * page_size, 1);
  for (int round = 0; round < 2; ++round) {
    damaged.forget_reads();
    EXPECT_TRUE(test::fails(ErrorCode::corrupt, "checksum", read_damaged));
  }
}

}  // namespace
}  // namespace varve::core
