#include <fmt/core.h>
#include <unistd.h>

#include "hal/error.hpp"
#include "tests/daemon/doctor/doctor_fixture.hpp"

namespace sterild::doctor {
namespace {

TEST_F(Doctor, HasNoComplaintOfAGoodMachineOrOfTheRunningDaemon) {
  const auto held = chip->request_outputs({Pin{17}, Level::low}, "sterild relay", {});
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
  put("sys/module/pinctrl_bcm2835/parameters/persist_gpio_outputs", "Y\n");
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
  EXPECT_THAT(
      missing({"lamp: {relay: {pin: [7, 8], active: low}}", tft, "outputs: {fan: {pin: 13, during: lamp}}"}),
      ElementsAre("[all]", "gpio=7=op,dh", "gpio=8=op,dh", "gpio=18=op,dl", "gpio=13=op,dl", "dtparam=strict_gpiod",
                  "dtparam=watchdog=on", "dtparam=spi=off", "enable_uart=1", "dtoverlay=disable-bt"));
  put("proc/device-tree/compatible", "brcm,bcm2712");
  EXPECT_EQ(missing({tft}).back(), "dtparam=uart0=on");
}

TEST_F(Doctor, NamesTheLineThatLightsTheLampAtBoot) {
  const auto lights_at = [](const char* place) {
    return ElementsAre(AllOf(HasSubstr(place), HasSubstr("lights the lamp at boot")));
  };
  EXPECT_THAT(
      complaints_of("dtparam=audio=on\n[all]\n# left from an earlier board\ngpio=17=op,dh\n[pi4]\narm_boost=1\n"),
      lights_at("/boot/firmware/config.txt:4: `gpio=17=op,dh` drives GPIO17 (lamp.relay) high"));
  for (const auto* text :
       {"\ngpio=0,15-17,27=dh,op", "gpio=17=op\r\ngpio=17=dh\r\n", "\ngpio=17=ip,pu", "\ngpio=17=op,dh\ngpio=17=op,dl",
        "\xEF\xBB\xBF\n  gpio = 17 = OP, DH # why", "[gpio4=1]\ngpio=17=op,dh"})
    EXPECT_THAT(complaints_of(text), lights_at("config.txt:2: ")) << text;
  EXPECT_THAT(complaints_of("gpio=7=op", {"lamp: {relay: {pin: [8, 7], active: low}}"}),
              lights_at("GPIO7 (lamp.relay.2) low"));

  put("boot/firmware/more/extra.txt", "\n\ngpio=17=op,dh");
  EXPECT_THAT(complaints_of("include more/extra.txt"), lights_at("/boot/firmware/more/extra.txt:3: "));
  for (const std::string text :
       {"#gpio=17=op,dh", "gpio=17=op,dl", "gpio=17=dh", "gpio=170=op,dh", "[none]\n[pi4]\ninclude more/extra.txt"})
    EXPECT_THAT(complaints_of(text), IsEmpty()) << text;
  EXPECT_THAT(complaints_of("gpio=17=op" + std::string(88, ' ') + ",dh"), IsEmpty())
      << "the firmware reads 98 characters";
}

TEST_F(Doctor, AppliesTheFiltersOfThisBoard) {
  const auto applies = [&](const std::string& model, const std::string& filters) {
    put("proc/device-tree/model", "Raspberry Pi " + model + '\0');
    return !complaints_of(filters + "\ngpio=17=op,dh").empty();
  };
  EXPECT_TRUE(applies("4 Model B Rev 1.4", "[pi4]"));
  EXPECT_TRUE(applies("400 Rev 1.0", "[PI4]"));
  EXPECT_TRUE(applies("Compute Module 4 Rev 1.0", "[pi5]\n[cm4]"));
  EXPECT_TRUE(applies("Zero 2 W Rev 1.0", "[pi0w]"));
  EXPECT_TRUE(applies("5 Model B Rev 1.0", "[pi4]\n[none]\n[all]"));
  EXPECT_TRUE(applies("6 Model B", "[pi4]")) << "what is not known may apply";
  EXPECT_FALSE(applies("4 Model B Rev 1.4", "[pi400]"));
  EXPECT_FALSE(applies("3 Model B Rev 1.2", "[pi3+]"));
  EXPECT_FALSE(applies("5 Model B Rev 1.0", "[pi5]\n[pi4]\n[gpio4=1]"));
  put("boot/firmware/filter.txt", "[pi4]");
  EXPECT_FALSE(applies("5 Model B Rev 1.0", "include filter.txt"));
}

TEST_F(Doctor, NamesTheLineThatTakesAPin) {
  for (const auto& [text, finding] : std::vector<std::pair<const char*, const char*>>{
           {"dtparam=i2s=on", "takes GPIO18"}, {"gpio=4=a0", "takes GPIO4"}, {"gpio=4=op,dh", "drives GPIO4 (door)"}})
    EXPECT_THAT(complaints_of(text), ElementsAre(AllOf(HasSubstr("config.txt:1: "), HasSubstr(finding)))) << text;
  for (const auto* text : {"dtparam=i2s=on\ndtparam=i2s=off", "gpio=4=ip,pu"})
    EXPECT_THAT(complaints_of(text), IsEmpty()) << text;
}

TEST_F(Doctor, SaysToMountThePartitionInPlaceOfCheckingTheNoteThatPointsToIt) {
  for (const std::string added : {"", "\ndtparam=spi=on\n"}) {
    put("boot/config.txt", "DO NOT EDIT THIS FILE\n\nThis file has moved to /boot/firmware/config.txt" + added);
    EXPECT_THAT(complaints(), ElementsAre(HasSubstr("sudo mount /boot/firmware")));
    const auto report = examine(machine, settings::load_text(test::cabinet_yaml(), "s.yaml"));
    EXPECT_EQ(report.config_txt, "/boot/firmware/config.txt");
    EXPECT_FALSE(report.has_config_txt);
  }
  put("boot/config.txt", "# newer systems have /boot/firmware\ngpio=17=op,dh");
  EXPECT_THAT(complaints(), ElementsAre(HasSubstr("/boot/config.txt:2")));
}

TEST_F(Doctor, WarnsOfARelayOnTheSerialPortsPinsWhateverConfigTxtSays) {
  put("boot/firmware/config.txt", "enable_uart=0\ngpio=14=op,dl");
  for (const std::string pin : {"14", "15"}) {
    const auto loaded =
        settings::load_text(test::cabinet_yaml({"lamp: {relay: {pin: " + pin + ", active: high}}"}), "s.yaml");
    EXPECT_THAT(loaded.warnings, ElementsAre(HasSubstr("GPIO" + pin + " belongs to the serial port while a Pi boots")));
    const auto findings = examine(machine, loaded).findings;
    EXPECT_EQ(std::ranges::count(findings, Diagnosis::Verdict::warning, &Diagnosis::verdict), 1);
    EXPECT_EQ(std::ranges::count(findings, "relay_pull", &Diagnosis::check), 0) << "the pull does not hold it off";
  }
}

TEST_F(Doctor, SaysWhatItCouldNotReadOfConfigTxt) {
  put("proc/device-tree/model", "Raspberry Pi 4 Model B");
  EXPECT_THAT(complaints(), ElementsAre(HasSubstr("has not been checked")));
  put("boot/config.txt", "gpio=17=op,dh");
  EXPECT_THAT(complaints(), ElementsAre(HasSubstr("/boot/config.txt:1")));
  EXPECT_THAT(complaints_of("include config.txt\ninclude gone.txt"),
              ElementsAre(HasSubstr("includes itself"), HasSubstr("config.txt:2: ")));
}

TEST_F(Doctor, KnowsThatGpio2And3ReadHighWhenCut) {
  for (const auto* change : {"door: {pin: 3, closed: high}", "guards: {lid: {pin: 2, safe: high, pull: down}}"}) {
    const auto loaded = settings::load_text(test::cabinet_yaml({change}), "s.yaml");
    EXPECT_THAT(loaded.warnings, ElementsAre(HasSubstr("fixed pull-up")));
    const auto findings = examine(machine, loaded).findings;
    EXPECT_EQ(std::ranges::count(findings, Diagnosis::Verdict::problem, &Diagnosis::verdict), 1);
    EXPECT_THAT(complaints({change}), ElementsAre(HasSubstr("a cut wire reads high")));
  }
  EXPECT_THAT(complaints({"door: {pin: 3, closed: low}"}), IsEmpty());
}

TEST_F(Doctor, NeverAdvisesTurningOffTheSensorsBus) {
  const std::vector<std::string> cabinet{"buttons: {start: {pin: 3}}", "sensor: {model: as7331}"};
  const auto clash =
      HasSubstr("the UV sensor is on I2C, which needs GPIO3; the settings give that to buttons.start -> move");
  EXPECT_THAT(complaints(cabinet), ElementsAre(HasSubstr("no IIO device named as73211"), clash));
  put_sensor("soc/i2c-1/1-0074", "as73211");
  put("sys/bus/i2c/devices/i2c-1");
  EXPECT_THAT(complaints(cabinet), ElementsAre(clash));
  EXPECT_THAT(missing(cabinet), Not(Contains("dtparam=i2c_arm=off")));
  EXPECT_THAT(missing({cabinet.back()}), Contains("dtparam=i2c_arm=on"));
}

TEST_F(Doctor, LeavesGpio3AloneForASensorOnAnotherBus) {
  put_sensor("i2c-gpio/i2c-11/11-0074", "as73211");
  EXPECT_THAT(complaints({"buttons: {start: {pin: 3}}", "sensor: {model: as7331}"}), IsEmpty());
}

TEST_F(Doctor, GoesByTheBoardsOwnPinDriver) {
  put("sys/module/pinctrl_rp1/parameters/persist_gpio_outputs", "Y\n");
  put("sys/module/pinctrl_bcm2835/parameters/persist_gpio_outputs", "N\n");
  EXPECT_THAT(complaints(), IsEmpty());
  put("proc/device-tree/compatible", "brcm,bcm2712");
  EXPECT_THAT(complaints(), ElementsAre(HasSubstr("strict_gpiod")));
}

TEST_F(Doctor, GivesWatchdogAdviceThatADropInDoesNotOverrideAndTheKernelTakes) {
  put("sys/class/watchdog/watchdog0/state", "inactive\n");
  put("dev/watchdog");
  put("proc/sys/kernel/osrelease", "6.6.51+rpt-rpi-v8\n");
  put("etc/systemd/system.conf", "[Manager]\nRuntimeWatchdogSec=10\n");
  put("usr/lib/systemd/system.conf.d/40-rpi.conf", "[Manager]\nRuntimeWatchdogSec=1m\n");
  EXPECT_THAT(complaints(),
              ElementsAre(AllOf(HasSubstr("40-rpi.conf has RuntimeWatchdogSec=1m"),
                                HasSubstr("RuntimeWatchdogSec=15 in /etc/systemd/system.conf.d/40-rpi.conf"))));
  put("proc/sys/kernel/osrelease", "6.12.47+rpt-rpi-v8\n");
  put("etc/systemd/system.conf.d/40-rpi.conf", "[Manager]\n#RuntimeWatchdogSec=1m\nRuntimeWatchdogSec=0\n");
  EXPECT_THAT(complaints(), ElementsAre(AllOf(HasSubstr("RuntimeWatchdogSec=0"), HasSubstr("RuntimeWatchdogSec=1m in"),
                                              Not(HasSubstr("at most")))));
}

TEST_F(Doctor, WarnsOfAStateDirectoryThatVanishesAtAReboot) {
  const std::string overlay =
      "28 1 0:25 / / rw shared:1 - overlay overlayroot "
      "rw,lowerdir=/media/root-ro,upperdir=/media/root\\040rw/overlay,workdir=/w\n";
  const auto complaints_with = [&](const std::string& more) {
    put("proc/self/mountinfo", overlay + more);
    return complaints();
  };
  const auto warned = ElementsAre(HasSubstr("/var/lib/sterild is on an overlay file system"));
  EXPECT_THAT(complaints_with("27 28 0:24 / /media/root\\040rw rw - tmpfs tmpfs-root rw\n"), warned);
  EXPECT_THAT(complaints_with("30 28 179:3 / /var/lib/steril rw - ext4 /dev/mmcblk0p3 rw\n"), warned);
  EXPECT_THAT(complaints_with("30 28 179:3 / /var/lib/sterild rw - ext4 /dev/mmcblk0p3 rw\n"), IsEmpty());
  EXPECT_THAT(complaints_with("27 28 179:3 / /media/root\\040rw rw - ext4 /dev/mmcblk0p3 rw\n"), IsEmpty());
  EXPECT_THAT(complaints_with("30 28 0:9 / /var rw - tmpfs tmpfs rw\n"),
              ElementsAre(HasSubstr("on a tmpfs file system")));
}

TEST_F(Doctor, LeadsADisplayFromABusThatIsOffToOneThatWorks) {
  const std::vector<std::string> displays{
      "displays: [{name: a, model: adm1602k, i2c: {}}, {name: b, model: nt7534, rs: 16, spi: /dev/spidev0.1}]"};
  EXPECT_THAT(complaints(displays), ElementsAre(HasSubstr("I2C bus 1 is off"), HasSubstr("have dtparam=spi=on")));
  EXPECT_THAT(missing(displays), AllOf(Contains("dtparam=i2c_arm=on"), Contains("dtparam=spi=on")));
  put("boot/firmware/config.txt", "dtparam=i2c_arm=on\ndtparam=spi=on\n");
  EXPECT_THAT(missing(displays), Each(Not(testing::ContainsRegex("i2c|spi"))));
  put("sys/bus/i2c/devices/i2c-1/of_node/clock-frequency", {"\x00\x06\x1A\x80", 4});
  put("sys/bus/spi/devices/spi0.1");
  EXPECT_THAT(complaints(displays),
              ElementsAre(HasSubstr("modprobe i2c-dev"), HasSubstr("another part at the chip select")));

  for (const auto* device : {"dev/i2c-1", "dev/spidev0.1"}) {
    put(device);
    std::filesystem::permissions(scratch.path(device), std::filesystem::perms{0660});
  }
  EXPECT_THAT(complaints(displays),
              ElementsAre(HasSubstr("the group i2c may not"), HasSubstr("the group spi may not")));
  put("etc/group", fmt::format("i2c:x:{0}:pi\nspi:x:{0}:\n", ::getegid()));
  EXPECT_THAT(complaints(displays), ElementsAre(HasSubstr("400 kHz, and a backpack is rated for 100")));
  put("sys/bus/i2c/devices/1-0027/name", "mcp23017\n");
  EXPECT_THAT(complaints(displays), ElementsAre(HasSubstr(R"(another part, "mcp23017", at 0x27)")));
  EXPECT_THAT(complaints_of("dtparam=spi=on\ngpio=3=a5\n", displays),
              Contains(HasSubstr("takes GPIO3 (displays.a.scl)")));
}

}  // namespace
}  // namespace sterild::doctor
