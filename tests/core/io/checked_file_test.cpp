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
  std::string bytes(files->map(folder.component(7))->bytes());
  bytes[50 * page_size] ^= 1;
  files->overwrite(folder.component(7), bytes);
  const CheckedFile damaged(folder, 7, size, format);
  damaged.request(50 * page_size, 1);
  EXPECT_TRUE(
      test::fails(ErrorCode::corrupt, "checksum", [&] { damaged.read(50 * page_size, 1); }));
}

}  // namespace
}  // namespace varve::core
