#include "daemon/records/backup_watch.hpp"

#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::records {
namespace {

struct Watched : testing::Test {
  void boot(const std::vector<std::string>& changes = {"backup: {to: /mnt/usb}", "displays: []"}) {
    watch.reset();
    cabinet.emplace(scratch.path("records.db"), changes);
    watch.emplace(cabinet->settings, cabinet->recorder, cabinet->loop, cabinet->cabinet());
    cabinet->after(0s);
  }
  std::string warnings_after(Duration time) { return cabinet->freeze_for(time).after(1s).warnings(); }

  test::Scratch scratch;
  std::optional<test::WholeCabinet> cabinet;
  std::optional<BackupWatch> watch;
};

TEST_F(Watched, AFailureIsRecordedOnceAndWarnedOfUntilABackupSucceeds) {
  boot();
  for (int hour = 0; hour < 3; ++hour) watch->take(false, "the disk is full", {"socket", 0});
  cabinet->after(1s);
  boot();
  EXPECT_EQ(cabinet->warnings(), "backup: the daily backup failed: the disk is full\n");
  watch->take(true, "a file", {"socket", 0});
  EXPECT_EQ(warnings_after(1s), "");
  EXPECT_THAT(cabinet->events(), SizeIs(2));
}

TEST_F(Watched, ABackupThatNeverComesIsWarnedOfIfOneIsAskedFor) {
  boot();
  EXPECT_EQ(warnings_after(48h), "");
  watch->take(true, "a file", {"socket", 0});
  EXPECT_EQ(warnings_after(48h), "");
  EXPECT_THAT(warnings_after(2h), HasSubstr("no backup has been made"));
  boot({"displays: []"});
  EXPECT_EQ(warnings_after(100h), "");
}

}  // namespace
}  // namespace sterild::records
