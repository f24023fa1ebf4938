#include "hal/linux/hardware_clock.hpp"

#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::hal {
namespace {

struct RealTimeClock : testing::Test {
  RealTimeClock() {
    chip.write("hctosys", "1\n");
    set_chip_to(wall);
  }
  void set_chip_to(WallTime time) const {
    chip.write("since_epoch", std::to_string(time.time_since_epoch() / 1s) + '\n');
  }
  [[nodiscard]] bool is_trusted(Duration uptime = 1min, Duration last_record = -1h) const {
    return HardwareClock{wall + last_record, chip.path()}.vouches_for(wall, Instant{uptime});
  }

  test::Scratch chip;
  WallTime wall{1'900'000'000s};
};

TEST_F(RealTimeClock, IsTrustedOnlyIfItSetTheClockCanBeReadAndHasABattery) {
  EXPECT_TRUE(is_trusted());
  for (const auto& [file, bad, good] :
       {std::tuple{"hctosys", "0", "1"}, {"since_epoch", "", "1900000000"}, {"battery_voltage", "8000", "2950000"}}) {
    chip.write(file, bad);
    EXPECT_FALSE(is_trusted()) << file;
    chip.write(file, good);
    EXPECT_TRUE(is_trusted()) << file;
  }
  EXPECT_FALSE(HardwareClock(wall, chip.path("none")).vouches_for(wall, Instant{1min}));
}

TEST_F(RealTimeClock, MustAgreeWithTheWallClockAndBeLaterThanTheLastRecord) {
  EXPECT_FALSE(is_trusted(1min, 1min));
  set_chip_to(wall - 10s);
  EXPECT_FALSE(is_trusted());
  EXPECT_TRUE(is_trusted(48h)) << "two crystals drift apart";
  set_chip_to(wall - 1h);
  EXPECT_FALSE(is_trusted(30 * 24h));
}

TEST_F(RealTimeClock, IsAskedAgainAsSoonAsTheWallClockIsSet) {
  HardwareClock clock{{}, chip.path()};
  EXPECT_TRUE(clock.vouches_for(wall, Instant{1h}));
  EXPECT_FALSE(clock.vouches_for(wall + 3h, Instant{1h + 1s}));
}

}  // namespace
}  // namespace sterild::hal
