#include "daemon/settings/load.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::settings {
namespace {

std::vector<std::string> errors_in_text(const std::string& yaml) { return load_text(yaml, "s.yaml").errors; }
std::vector<std::string> errors_in(const std::string& line) { return errors_in_text(test::cabinet_yaml({line})); }
std::vector<std::string> warnings_in(const std::string& line) {
  return load_text(test::cabinet_yaml({line}), "s.yaml").warnings;
}
Settings with(const std::string& line) { return test::load_settings(test::cabinet_yaml({line})); }

auto one_error(const std::string& part) { return ElementsAre(HasSubstr(part)); }

std::string two_displays(const std::string& second) {
  return "displays:\n  - {name: front, model: adm1602k, rs: 16, e: 12, data: [23, 24, 25, 26]}\n  - {model: "
         "adm1602k, " +
         second + "}";
}

TEST(Settings, TheShippedFilesAreClean) {
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator{STERILD_SOURCE_DIR "/config"}) {
    if (file.path().extension() != ".yaml" || file.path().stem() == "tft-layout" || file.path().stem() == "gateway")
      continue;
    const auto loaded = load_file(file.path());
    EXPECT_THAT(loaded.errors, IsEmpty());
    EXPECT_THAT(loaded.warnings, IsEmpty());
    ++count;
  }
  EXPECT_GE(count, 2);
}

TEST(Settings, FourKeysAreEnoughAndTheRestHaveDefaults) {
  const auto settings = test::load_settings(
      "version: 1\nlamp: {relay: {pin: 17, active: low}}\ndoor: {pin: 4, closed: high}\nprograms: {b: {duration: 1m}, "
      "a: {duration: 2m}}");
  EXPECT_EQ(settings.wiring.relays.front(), (OutputLine{Pin{17}, Level::low}));
  EXPECT_EQ(settings.wiring.door(), (InputLine{Pin{4}, Level::high, Pull::down}));
  EXPECT_EQ(settings.rules.max_on, 60min);
  EXPECT_EQ(settings.rules.min_off, 3s);
  EXPECT_EQ(settings.rules.max_pause, 10min);
  EXPECT_EQ(settings.rules.on_close, cycle::OnClose::wait);
  EXPECT_EQ(settings.programs[settings.default_program].name, "b");
}

TEST(Settings, EveryErrorComesAtOnceInOrderWithPlaceKeyAndRemedy) {
  EXPECT_THAT(
      errors_in_text("version: 1\n"
                     "programs:\n"
                     "  quick: {duration: 300}\n"
                     "lamp:\n"
                     "  relay: {pin: 17}\n"
                     "  max_no: 5m\n"
                     "door: {pin: 17, closed: lo}\n"
                     "default_program: quik\n"),
      ElementsAre(
          "s.yaml:3:21: programs.quick.duration: \"300\" needs a unit; write 300s for seconds or 300m for minutes",
          "s.yaml:5:3: lamp.relay.active: is missing; write the level that lights the lamp, high or low",
          "s.yaml:6:3: lamp.max_no: unknown key; did you mean \"max_on\"?",
          "s.yaml:7:13: door.pin: GPIO17 is already the lamp's relay line; choose another pin",
          "s.yaml:7:25: door.closed: \"lo\" is not known here; did you mean \"low\"?",
          "s.yaml:8:18: default_program: there is no program \"quik\"; did you mean \"quick\"?"));
}

TEST(Settings, WhatIsRequiredIsNamed) {
  EXPECT_THAT(errors_in_text("language: en"),
              ElementsAre(HasSubstr("version: is missing"), HasSubstr("lamp: is missing"),
                          HasSubstr("door: is missing"), HasSubstr("programs: is missing")));
}

TEST(Settings, HavingNoDoorMustBeWrittenOut) {
  EXPECT_EQ(with("door: none").wiring.door(), std::nullopt);
  for (const char* line : {"door:", "door: ~", "door: false", "door: 4", "door: []"})
    EXPECT_THAT(errors_in(line), one_error("`door: none`"));
}

TEST(Settings, ADuplicateKeyIsAnErrorAtAnyDepth) {
  EXPECT_THAT(errors_in_text(test::cabinet_yaml() + "door: none"),
              one_error("s.yaml:8:1: door: duplicate key, first given on line 3"));
  EXPECT_THAT(errors_in("buzzer: {pin: 18, pin: 19}"), one_error("buzzer.pin: duplicate key"));
  EXPECT_THAT(errors_in("programs: {a: {duration: 1m}, \"a\": {duration: 1s}}"),
              one_error("programs.a: duplicate key"));
}

TEST(Settings, NumbersAreDecimal) {
  EXPECT_EQ(with("buzzer: {pin: 010}").buzzer->line.pin, Pin{10});
  EXPECT_EQ(with("buzzer: {pin: GPIO22}").buzzer->line.pin, Pin{22});
  for (const std::string pin : {"0x12", "0o22", "1e1", "18.0", "1_8", "''", "gpio"}) {
    EXPECT_THAT(errors_in("buzzer: {pin: " + pin + "}"), one_error("not a whole decimal number"));
  }
  for (const std::string pin : {"28", "-1", "4294967314"})
    EXPECT_THAT(errors_in("buzzer: {pin: " + pin + "}"), one_error("BCM number, 0 to 27"));
}

TEST(Settings, DisplaysShareBusLinesButNothingElse) {
  EXPECT_THAT(errors_in(two_displays("name: side, rs: 16, e: 13, data: [23, 24, 25, 26]")), IsEmpty());
  EXPECT_THAT(
      errors_in(two_displays("name: side, rs: 16, e: 12, data: [23, 24, 25, 26]")),
      ElementsAre(
          "s.yaml:9:46: displays[1].e: GPIO12 is already the enable line of \"front\"; each display needs its own"));
  EXPECT_THAT(errors_in(two_displays("name: side, rs: 12, e: 13, data: [23, 24, 25, 26]")),
              one_error("already the enable line"));
  EXPECT_THAT(errors_in(two_displays("name: side, rs: 16, e: 13, data: [23, 24, 25, 25]")),
              one_error("data[3]: GPIO25 is already"));
  EXPECT_THAT(errors_in(two_displays("name: side, rs: 17, e: 13, data: [23, 24, 25, 26]")),
              one_error("the lamp's relay line"));
  EXPECT_THAT(errors_in(two_displays("name: side, rs: 16, e: 13, data: [23, 24, 25]")), one_error("has 3 pins"));
  EXPECT_THAT(errors_in(two_displays("name: front, rs: 16, e: 13, data: [23, 24, 25, 26]")), one_error("its own name"));
}

TEST(Settings, EachModelHasItsOwnKeysAndDefaults) {
  const auto lcds = with(test::four_lcds).lcds();
  EXPECT_EQ(std::get<hd44780::Config>(lcds[1].controller).rom, hd44780::Rom::cyrillic);
  EXPECT_EQ(std::get<ks0108::Config>(lcds[2].controller).cs1_for_left, Level::low);
  EXPECT_EQ(std::get<nt7534::Config>(lcds[3].controller).geometry.start_line, 32);

  const std::string cog = "displays: [{name: a, model: tg12864r, rs: 16, clk: 19, sid: 20, cs: 8, ";
  EXPECT_THAT(errors_in(cog + "contrast: 55, rotate: 180, invert: yes, backlight: {pin: 21}}]"), IsEmpty());
  EXPECT_THAT(errors_in(cog + "contrast: 56}]"), one_error("give 55 at most"));
  EXPECT_THAT(errors_in(cog + "rotate: 90}]"), one_error("180"));
  EXPECT_THAT(errors_in(cog + "swap_halves: true}]"), one_error("unknown key"));
  EXPECT_THAT(errors_in(cog + "reset: 20}]"), one_error("already the serial data line"));
}

TEST(Settings, ABusTakesItsPinsWhenThePisOwnChipIsNamedToo) {
  const std::string display = "displays: [{name: a, model: nt7534, rs: 9, spi: /dev/spidev0.0}]";
  const auto errors_with = [&](const std::string& chip) {
    return load_text(test::cabinet_yaml({display, "gpio: {chip: " + chip + "}"}), "s.yaml").errors;
  };
  for (const auto* chip : {"pinctrl-bcm2711", "pinctrl-rp1", "gpiochip0"})
    EXPECT_THAT(errors_with(chip), one_error("this display's bus takes that pin"));
  EXPECT_THAT(errors_with("mcp23017"), IsEmpty());
}

TEST(Settings, ProgramsAreFromOneSecondToMaxOn) {
  EXPECT_THAT(errors_in("programs: {a: {duration: 61m}}"), one_error("longer than lamp.max_on (1h)"));
  EXPECT_THAT(errors_in("programs: {a: {duration: 999ms}}"), one_error("out of range"));
  EXPECT_THAT(errors_in("programs: {a: {duration: 1m, max_duration: 2m}}"), one_error("give a `dose`"));
  EXPECT_THAT(errors_in("programs: {a: {dose: 9mJ/cm2, max_duration: 61m}}"),
              Contains(HasSubstr("longer than lamp.max_on")));
  EXPECT_THAT(errors_in("programs: {a: 10m}"), one_error("{duration: ...}"));
  EXPECT_THAT(errors_in("programs: {}"), one_error("is empty"));
}

TEST(Settings, NamesStayText) {
  EXPECT_EQ(with("programs: {no: {duration: 1m}}").programs[0].name, "no");
  EXPECT_EQ(with("programs: {щётка 1.0: {duration: 1m}}").programs[0].name, "щётка 1.0");
  EXPECT_THAT(errors_in(R"(programs: {"a\e[2J": {duration: 1m}})"),
              one_error("programs.a\\x1B[2J: has a control character"));
  EXPECT_THAT(errors_in("programs: {caf\xE9: {duration: 1m}}"), one_error("save the file as UTF-8"));
  EXPECT_THAT(errors_in("programs: {null: {duration: 1m}}"), one_error("put it in quotes"));
}

TEST(Settings, APauseMustBeAbleToOutlastMinOff) {
  EXPECT_THAT(errors_in("lamp: {relay: {pin: 17, active: high}, min_off: 1m, max_pause: 1m}"),
              one_error("make it longer"));
  EXPECT_EQ(with("lamp: {relay: {pin: 17, active: high}, min_off: 15m}").rules.max_pause, 30min);
}

TEST(Settings, WiringThatIsNotFailSafeGetsAWarning) {
  EXPECT_THAT(warnings_in("lamp: {relay: {pin: 17, active: low}}"), one_error("pulls GPIO17 low from power-on"));
  EXPECT_THAT(warnings_in("door: {pin: 4, closed: high, pull: up}"), one_error("broken wire read as a closed door"));
}

TEST(Settings, AFileThatIsNotSettingsSaysSo) {
  EXPECT_THAT(errors_in("version: 2"), one_error("version 1 only"));
  EXPECT_THAT(errors_in_text(""), one_error("holds no settings"));
  EXPECT_THAT(errors_in_text("version: 1\nlamp: {relay: [}\n"), one_error("s.yaml:2:16: is not valid YAML"));
  EXPECT_THAT(errors_in_text("version: 1\nlamp:\n\trelay: 1\n"), one_error("s.yaml:3:1: is indented with a tab"));
  EXPECT_THAT(errors_in_text(test::cabinet_yaml() + "---\ndoor: none\n"),
              one_error("s.yaml:9:1: a second YAML document"));
  EXPECT_THAT(errors_in_text("---\n" + test::cabinet_yaml() + "---\n"), IsEmpty());
  EXPECT_THAT(errors_in_text(",\n"), SizeIs(1));
  EXPECT_THAT(errors_in_text(std::string(100'000, '[')), SizeIs(1));
}

TEST(Settings, AFileThatCannotBeReadSaysWhy) {
  const test::Scratch scratch;
  EXPECT_THAT(load_file(scratch.path("none.yaml")).errors, one_error("No such file"));
  EXPECT_THAT(load_file(scratch.path()).errors, one_error("Is a directory"));
  EXPECT_THAT(load_file("/dev/zero").errors, one_error("larger than 128 KiB"));
}

TEST(Settings, ADisplayOnABusIsRefusedWhereItCannotBe) {
  for (const auto& [displays, error] : std::vector<std::pair<std::string, std::string>>{
           {"{name: a, model: hd44780, i2c: {address: 27}}", "write it as 0x27"},
           {"{name: a, model: ssd1306, i2c: {address: 3C}}", "write it as 0x3c"},
           {"{name: a, model: ssd1306, i2c: {address: 0x78}}", "write it as 0x3c"},
           {"{name: a, model: sh1106, i2c: {address: 0x27}}", "write 0x3c or 0x3d"},
           {"{name: a, model: ssd1306}, {name: b, model: hd44780, i2c: {address: 60}}",
            R"("a" is already at 0x3c on I2C bus 1)"},
           {"{name: a, model: nt7534, rs: 16, spi: /dev/spidev0.0}, {name: b, model: nt7534, rs: 16, spi: "
            "/dev/spidev0.0}",
            "its own chip select"},
           {"{name: a, model: nt7534, rs: 9, spi: /dev/spidev0.0}", "GPIO9 is already the RS line"},
           {"{name: a, model: nt7534, rs: 16, spi: /dev/spidev1.0}", "GPIO18 is already the buzzer"},
           {"{name: a, model: nt7534, rs: 16, spi: /dev/sda}", "write it like /dev/spidev0.0"},
           {"{name: a, model: nt7534, rs: 16, spi: /dev/spidev0.0, cs: 12}", "cs: can't go with `spi`"},
           {"{name: a, model: hd44780, i2c: {}, rs: 16}", "rs: can't go with `i2c`"},
           {"{name: a, model: ssd1306, brightness: 3, dim_brightness: 200}", "give 3 at most"},
           {"{name: a, model: hd44780, i2c: {}, backpack: {rs: 0, e: 0, data: [4, 5, 6, 7], backlight: 3}}",
            "bit 0 is already"},
           {"{name: a, model: hd44780, i2c: {}, backpack: {rs: 0, e: 2, data: [4, 5, 6], backlight: 3}}", "has 3 bits"},
           {"{name: a, model: hd44780, i2c: {}, columns: 40, rows: 4}", "from 16 to 20"},
           {"{name: a, model: hd44780, i2c: {}, addressing: linear}", "with one row"}}) {
    EXPECT_THAT(errors_in("displays: [" + displays + "]"), one_error(error)) << displays;
  }
  EXPECT_THAT(errors_in_text(test::cabinet_yaml({"buzzer: {pin: 3}", "displays: [{name: a, model: sh1106}]"})),
              one_error("GPIO3 is already the buzzer"));
}

}  // namespace
}  // namespace sterild::settings
