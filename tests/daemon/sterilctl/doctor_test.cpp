#include "daemon/sterilctl/doctor/boot_config.hpp"
#include "daemon/sterilctl/doctor/examine.hpp"
#include "hal/error.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::cli {
namespace {

// A Pi in good order.
struct Doctor : testing::Test {
  Doctor() { put("sys/class/watchdog/watchdog0/state", "active\n"); }

  void put(const std::string& path, const std::string& content = "") const {
    std::filesystem::create_directories(std::filesystem::path{scratch.path(path)}.parent_path());
    scratch.write(path, content);
  }

  std::vector<std::string> complaints(const std::vector<std::string>& changes = {}) const {
    std::vector<std::string> all;
    for (const auto& found : examine(machine, settings::load_text(test::cabinet_yaml(changes), "s.yaml"))) {
      if (found.verdict == Diagnosis::Verdict::ok) continue;
      EXPECT_THAT(found.remedy, Not(IsEmpty()));
      all.push_back(found.message + " -> " + found.remedy);
    }
    return all;
  }

  test::Scratch scratch;
  mock::ManualClock clock;
  std::shared_ptr<mock::Chip> chip = std::make_shared<mock::Chip>(clock);
  Machine machine{scratch.path(), [this](const std::string& /*wanted*/) { return chip; }, true};
  std::string tft = "displays: [{name: t, model: fsd043, port: /dev/serial0}]";
};

TEST_F(Doctor, HasNoComplaintOfAGoodMachineOrOfTheRunningDaemon) {
  const auto held = chip->request_outputs({Pin{17}, Level::low}, "sterild relay");
  EXPECT_THAT(complaints(), IsEmpty());
}

TEST_F(Doctor, GoesOnPastBadSettingsAndAMissingChip) {
  machine.chips = [](const std::string& /*wanted*/) -> std::shared_ptr<hal::Chip> {
    throw hal::Error{"denied; join gpio"};
  };
  machine.may_run_realtime = false;
  EXPECT_THAT(complaints({"door: 4"}),
              ElementsAre(HasSubstr("s.yaml:3:7"), "denied -> join gpio", HasSubstr("no real-time rights")));
}

TEST_F(Doctor, FindsPinsThatOthersHave) {
  const auto held = chip->request_input(Pin{4}, Pull::up, "onewire@0");
  put("sys/class/spi_master/spi0");
  put("sys/bus/i2c/devices/i2c-1");
  put("dev/serial0");
  EXPECT_THAT(complaints({test::four_lcds, "buzzer: {pin: 14}", "buttons: {start: {pin: 3}}"}),
              ElementsAre(HasSubstr("GPIO4 is held by onewire@0"), HasSubstr("I2C is enabled, and has GPIO3 "),
                          HasSubstr("GPIO7, GPIO8, GPIO9, GPIO10, GPIO11 -> have dtparam=spi=off"),
                          HasSubstr("UART is enabled, and has GPIO14")));
}

TEST_F(Doctor, FindsWhatCouldLeaveTheLampOn) {
  put("sys/module/pinctrl_rp1/parameters/persist_gpio_outputs", "Y\n");
  put("sys/class/watchdog/watchdog0/state", "inactive\n");
  put("dev/watchdog");
  EXPECT_THAT(
      complaints({"lamp: {relay: {pin: 7, active: high}}"}),
      ElementsAre(HasSubstr("pulls GPIO7 high"), HasSubstr("dtparam=strict_gpiod"), HasSubstr("RuntimeWatchdogSec")));
}

TEST_F(Doctor, FindsWhatIsWrongWithTheTftsPort) {
  EXPECT_THAT(complaints({tft}), ElementsAre(HasSubstr("does not exist")));
  put("dev/ttyS0");
  std::filesystem::create_symlink("ttyS0", scratch.path("dev/serial0"));
  EXPECT_THAT(complaints({tft}), ElementsAre(HasSubstr("mini-UART")));
  for (const std::string console : {"serial0,115200", "ttyS0"}) {
    put("proc/cmdline", "console=tty1 console=" + console + " quiet\n");
    EXPECT_THAT(complaints({tft}), ElementsAre(HasSubstr("login console")));
  }
}

TEST_F(Doctor, GivesTheConfigTxtLinesForTheWiring) {
  const auto lines = [](const std::vector<std::string>& changes, bool pi_5) {
    return boot_config(test::load_settings(test::cabinet_yaml(changes)), pi_5);
  };
  EXPECT_THAT(lines({"lamp: {relay: {pin: 7, active: low}}", tft}, false),
              ElementsAre("gpio=7=op,dh", "gpio=18=op,dl", "dtparam=strict_gpiod", "dtparam=watchdog=on",
                          "dtparam=spi=off", "enable_uart=1", "dtoverlay=disable-bt"));
  EXPECT_EQ(lines({tft}, true).back(), "dtparam=uart0=on");
}

}  // namespace
}  // namespace sterild::cli
