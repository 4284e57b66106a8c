#include <future>
#include <latch>

#include "core/log/log_reader.h"
#include "core/log/log_writer.h"
#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"

namespace varve::core {
namespace {

using Payloads = std::vector<std::string>;

class Log : public testing::Test {
 protected:
  Payloads read(std::uint64_t synced_length = 0) const {
    Payloads payloads;
    LogReader reader(folder, {7, synced_length}, format);
    while (const auto payload = reader.next()) payloads.emplace_back(*payload);
    return payloads;
  }

  std::string bytes() const { return std::string(files->map(folder.log(7))->bytes()); }

  void flip(std::size_t offset) const {
    std::string damaged = bytes();
    damaged[offset] ^= 1;
    files->overwrite(folder.log(7), damaged);
  }

  std::shared_ptr<test::MemoryFileSystem> files = std::make_shared<test::MemoryFileSystem>();
  Folder folder{files, test::MemoryFileSystem::folder};
  StoreFormat format = StoreFormat::for_new_store();
  std::shared_ptr<LogWriter> writer = LogWriter::create(folder, 7, format);
};

TEST_F(Log, ReadsBackRecordsOfAnySize) {
  const Payloads payloads = {"", "a", std::string(100000, 'b'), "c"};
  for (const std::string& payload : payloads) writer->append(payload);
  EXPECT_EQ(read(), payloads);
}

TEST_F(Log, EndsAtATornTailButNotWithinTheSyncedLength) {
  writer->append("first");
  const std::uint64_t synced = writer->sync().synced_length;
  writer->append("second");
  const std::string whole = bytes();
  for (std::size_t size = 0; size < whole.size(); ++size) {
    files->overwrite(folder.log(7), whole.substr(0, size));
    if (size >= synced) {
      EXPECT_EQ(read(synced), Payloads{"first"});
    } else {
      EXPECT_TRUE(test::fails(ErrorCode::corrupt, folder.log(7), [&] { read(synced); })) << size;
    }
  }
}

TEST_F(Log, ALaterRecordShowsThatABadOneHadBeenSynced) {
  const std::uint64_t start = writer->length();
  writer->append("first");
  const std::uint64_t end = writer->sync().synced_length;
  writer->append("second");
  for (std::size_t offset = start; offset < end; ++offset) {
    flip(offset);
    EXPECT_TRUE(test::fails(ErrorCode::corrupt, "record at byte 32", [&] { read(); })) << offset;
    flip(offset);
  }
}

TEST_F(Log, IntactRecordsAfterAnUnsyncedBadOneAreDropped) {
  writer->append("first");
  const std::uint64_t second = writer->length();
  writer->append("second");
  writer->append("third");
  flip(second + sizeof(RecordHeader));
  EXPECT_EQ(read(), Payloads{"first"});
}

TEST_F(Log, OneSyncServesEveryWriterThatHasAppended) {
  std::vector<std::uint64_t> lengths;
  for (int i = 0; i < 8; ++i) {
    writer->append("record");
    lengths.push_back(writer->length());
  }
  const std::uint64_t before = files->syncs();
  std::vector<std::future<void>> waiters;
  waiters.reserve(lengths.size());
  for (const std::uint64_t length : lengths) {
    waiters.push_back(
        std::async(std::launch::async, [&, length] { writer->sync_through(length); }));
  }
  for (std::future<void>& waiter : waiters) waiter.get();
  EXPECT_EQ(files->syncs(), before + 1);
}

TEST_F(Log, AFailedSyncIsNeverTriedAgain) {
  writer->append("record");
  files->fail_at(0, test::MemoryFileSystem::Fault::one_call);
  EXPECT_TRUE(test::fails(ErrorCode::io, "injected", [&] { writer->sync(); }));
  EXPECT_TRUE(test::fails(ErrorCode::io, "injected", [&] { writer->sync(); }));
}

}  // namespace
}  // namespace varve::core
