#include <fmt/core.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "tests/support/checks.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

// A store and its folder, on a real file system.

namespace varve::test {
namespace {

namespace fs = std::filesystem;

/// A store with unflushed writes, so that closing it would write files.
class OpenFolder : public testing::Test {
 protected:
  OpenFolder() {
    History history(1, 300);
    for (int i = 0; i < 10; ++i) first.write(history.batch(first_model, 30), Durability::logged);
    first.wait_for_merges();
  }

  void make_second(const std::string& path) {
    Database second = Database::create(path);
    second.write(History(2, 300).batch(second_model, 200));
  }

  void expect_second_untouched_by(const std::function<void()>& use_first) {
    const auto before = read_folder(folder);
    use_first();
    EXPECT_TRUE(read_folder(folder) == before);
    EXPECT_TRUE(second_model.equals(Database::open(folder)));
    EXPECT_EQ(check(folder), std::vector<std::string>());
  }

  void expect_first_to_be_refused() {
    expect_second_untouched_by([&] {
      EXPECT_TRUE(first_model.equals(first));
      EXPECT_TRUE(fails(ErrorCode::io, "deleted or replaced", [&] { first.put(1, Point{}); }));
      EXPECT_TRUE(fails(ErrorCode::io, "opened again", [&] { first.compact(); }));
      EXPECT_TRUE(fails(ErrorCode::io, "deleted or replaced", [&] { first.close(); }));
    });
  }

  Scratch scratch;
  std::string folder = scratch.path("store");
  Database first = Database::create(folder, {.memory = Options::min_memory});
  Model first_model;
  Model second_model;
};

TEST_F(OpenFolder, ThatIsDeletedAndMadeAgainIsNotTouchedByALateClose) {
  fs::remove_all(folder);
  make_second(folder);
  expect_second_untouched_by([&] { const Database dropped = std::move(first); });
}

TEST_F(OpenFolder, ThatIsDeletedRefusesWrites) {
  fs::remove_all(folder);
  make_second(folder);
  expect_first_to_be_refused();
}

TEST_F(OpenFolder, ThatIsEmptiedAndFilledAgainRefusesWrites) {
  for (const auto& [name, bytes] : read_folder(folder)) fs::remove(fs::path(folder) / name);
  make_second(folder);
  expect_first_to_be_refused();
}

TEST_F(OpenFolder, ThatIsRenamedKeepsItsWriterAndItsReaders) {
  const Database reader = Database::open_read_only(folder);
  const std::uint64_t bytes = reader.stats().bytes;
  make_second(scratch.path("next"));
  fs::rename(folder, scratch.path("old"));
  fs::rename(scratch.path("next"), folder);
  EXPECT_EQ(reader.stats().bytes, bytes);
  expect_second_untouched_by([&] {
    first.write(History(3, 300).batch(first_model, 300));
    first.compact();
    first.close();
  });
  EXPECT_TRUE(first_model.equals(Database::open(scratch.path("old"))));
}

TEST_F(OpenFolder, KeepsNoDescriptorOnceItIsClosed) {
  const auto descriptors = [] {
    return std::distance(fs::directory_iterator("/proc/self/fd"), {});
  };
  first.close();
  const auto before = descriptors();
  Database writer = Database::open(folder);
  Database reader = Database::open_read_only(folder);
  writer.close();
  reader.close();
  EXPECT_EQ(descriptors(), before);
}

TEST_F(OpenFolder, TakesWritesAgainOnceItsFilesMayGrow) {
  rlimit usual = {};
  ASSERT_EQ(::getrlimit(RLIMIT_FSIZE, &usual), 0);
  const rlimit tight = {.rlim_cur = 100, .rlim_max = usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ASSERT_EQ(::setrlimit(RLIMIT_FSIZE, &tight), 0);
  const auto put = [&] { first.put("large", Point{}, fmt::format(R"({{"a":"{:200}"}})", "")); };
  const bool has_failed =
      fails(ErrorCode::io, "too large", put) && fails(ErrorCode::io, "too large", put);
  ASSERT_EQ(::setrlimit(RLIMIT_FSIZE, &usual), 0);
  EXPECT_NE(std::signal(SIGXFSZ, handler), SIG_ERR);
  EXPECT_TRUE(has_failed);
  first.write(History(3, 300).batch(first_model, 100));
  first.close();
  EXPECT_TRUE(first_model.equals(Database::open(folder)));
}

TEST(NewFolder, MayBeMadeInOneThatCannotBeRead) {
  const Scratch scratch;
  // Root obeys permissions only once it has given up the right to override them.
  const std::string varve = ::geteuid() != 0
                                ? "varve"
                                : "setpriv --bounding-set -dac_override,-dac_read_search "
                                  "--inh-caps -dac_override,-dac_read_search varve";
  output_of(scratch, "mkdir -m 0333 drop");
  output_of(
      scratch,
      fmt::format("{0} create drop/a && {0} backup drop/a drop/b && {0} check drop/b", varve));
  EXPECT_TRUE(is_refused(scratch, varve + " create drop", 1, "cannot list"));
  output_of(scratch, "chmod 0755 drop");
}

/// Has this process's `fsync` fail as it does for a folder on some network file systems. Files are
/// synced by `fdatasync`.
bool make_fsync_unsupported() {
  std::array<sock_filter, 4> program = {{
      {BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(seccomp_data, nr)},
      {BPF_JMP | BPF_JEQ | BPF_K, 0, 1, SYS_fsync},
      {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ERRNO | EINVAL},
      {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW},
  }};
  const sock_fprog filter = {program.size(), program.data()};
  return ::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         ::prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}

TEST(NewFolder, MayBeOnAFileSystemThatCannotSyncFolders) {
  const Scratch scratch;
  EXPECT_TRUE(succeeds_in_child([&] {
    ASSERT_TRUE(make_fsync_unsupported());
    Database database = Database::create(scratch.path("store"));
    database.put(1, Point{});
    database.compact();
    database.close();
  }));
  EXPECT_EQ(Database::open(scratch.path("store")).count(), 1);
}

}  // namespace
}  // namespace varve::test
