#include <fmt/core.h>

#include <csignal>
#include <sstream>

#include "daemon/sterilctl/pictures/images.hpp"
#include "tests/support/lcd_rig.hpp"
#include "tests/support/pbm.hpp"
#include "tests/system/daemon_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

struct Displays : DaemonFixture {
  bool shows_picture(std::size_t display) const {
    return eventually([&] { return bitmap_from(json({"panel"})["displays"][display]["rows"]) == picture; });
  }

  // The values that one of sigrok's decoders finds, as two hexadecimal digits and a space each.
  std::string decode(const std::string& decoder, const std::string& annotation) const {
    const auto finished =
        run({"sigrok-cli", "-I", "vcd:compress=100:downsample=20", "-i", vcd, "-P", decoder, "-A", annotation});
    std::istringstream lines{finished.out};
    std::string values;
    for (std::string source, value; lines >> source >> value;)
      values += fmt::format("{:02X} ", std::stoul(value, nullptr, 16));
    EXPECT_THAT(values, Not(IsEmpty())) << finished.err;
    return values;
  }

  std::string column(int x, int page) const {
    unsigned byte = 0;
    for (int bit = 0; bit < 8; ++bit) byte |= picture.at({x, page * 8 + bit}) ? 1U << bit : 0U;
    return fmt::format("{:02X} ", byte);
  }

  std::mt19937 random{5};
  // No byte is blank, so that every one is sent.
  Bitmap picture =
      Bitmap::from(displays::graphic_size, [&](Point dot) { return dot.y % 8 == dot.x % 8 || random() % 2 == 0; });
  std::string file = scratch.write("picture.pbm", plain_pbm(picture));
  std::string vcd = scratch.path("pins.vcd");
};

TEST_F(Displays, SigroksOwnDecodersReadTheIntendedBytesFromTheVcd) {
  launch(daemon_command({four_lcds}) + Arguments{"--vcd", vcd});
  for (const auto& [name, index] : {std::pair{"graphic", 2U}, std::pair{"cog", 3U}}) {
    json({"display", "image", name, scratch.write("blank.pbm", "P1 1 1 0")});
    ASSERT_TRUE(eventually([&, display = index] {
      return bitmap_from(json({"panel"})["displays"][display]["rows"]) == Bitmap{picture.size()};
    }));
    json({"display", "image", name, file});
    ASSERT_TRUE(shows_picture(index));
  }
  json({"display", "text", "side", "Щит"});
  ASSERT_TRUE(shows("Щит"));
  ASSERT_EQ(stop_daemon().code, 0);

  std::string serial;
  std::string parallel;
  for (int page = 0; page < 8; ++page) {
    serial += fmt::format("B{} 10 01 ", page);
    for (int x = 0; x < 128; ++x) serial += column(x, page);
    parallel += fmt::format("{0:02X} {0:02X} 40 40 ", 0xB8 + page);
    for (int x = 0; x < 64; ++x) parallel += column(x, page) + column(x + 64, page);
  }
  EXPECT_THAT(
      decode("spi:clk=GPIO19:mosi=GPIO20:cs=GPIO8", "spi=mosi-data"),
      AllOf(StartsWith("E3 F0 EE 82 84 E4 E6 C3 AC 00 E2 AE A2 A0 C8 26 81 1E 2C 2E 2F 60 A6 A4 "), HasSubstr(serial)));
  EXPECT_THAT(decode("parallel:clk=GPIO11:clock_edge=falling:d0=GPIO19:d1=GPIO20:d2=GPIO21:d3=GPIO22:d4=GPIO23:d5="
                     "GPIO24:d6=GPIO25:d7=GPIO26",
                     "parallel=items"),
              HasSubstr(parallel));
  EXPECT_THAT(
      decode("parallel:clk=GPIO13:clock_edge=falling:d0=GPIO23:d1=GPIO24:d2=GPIO25:d3=GPIO26", "parallel=items"),
      AllOf(StartsWith("03 03 03 02 02 08 00 08 00 01 00 06 00 0C "), HasSubstr("08 00 0E 02 0B 08 0B 0F ")));
}

TEST_F(Displays, TextStaysText) {
  boot({four_lcds});
  json({"display", "text", "front", "", "[a,b] 25°C e\u0301"});
  EXPECT_TRUE(eventually([&] {
    return to_line(json({"panel"})["displays"][0]["lines"]) == R"(["                ","[a,b] 25°C é    "])";
  }));
  json({"display", "text", "front", "--", "-5", "stop"});
  EXPECT_TRUE(shows("│stop "));
  json({"display", "text", "front", "[x,y]", "status"});
  EXPECT_TRUE(shows("│[x,y] "));
  json({"display", "release", "front"});
  EXPECT_TRUE(shows("Ready"));
}

TEST_F(Displays, WhatCannotBeShownGetsAClearError) {
  boot({four_lcds});
  const auto expect = [&](const Arguments& arguments, int code, const std::string& message) {
    const auto finished = ctl(Arguments{"display"} + arguments);
    EXPECT_EQ(finished.code, code);
    EXPECT_THAT(finished.err, HasSubstr(message));
  };
  expect({"text", "frnt", "a"}, 1, "did you mean \"front\"?");
  expect({"text", "front", "caf\xE9"}, 2, "not valid UTF-8");
  expect({"text", "front", "\x1b[2J"}, 2, "control character");
  expect({"text", "front", "seventeen letters"}, 1, "room for 16");
  expect({"image", "front", file}, 1, "characters only");
  expect({"image", "cog", scratch.path("none.png")}, 1, "No such file");
  expect({"test", "cog", "--page", "2"}, 2, "from 1 to 1");
  light();
  expect({"test", "cog"}, 1, "showing a cycle");
}

TEST_F(Displays, NoiseGarblesThemAndTheScheduleRepairsThem) {
  boot({four_lcds, "display_repair: {every: 1s}"});
  json({"display", "image", "cog", file});
  ASSERT_TRUE(shows_picture(3));
  ASSERT_TRUE(eventually([&] {
    json({"sim", "noise", "--seed", "1"});
    return bitmap_from(json({"panel"})["displays"][3]["rows"]) != picture;
  }));
  EXPECT_TRUE(shows_picture(3));
}

TEST_F(Displays, AScreenshotIsAPngThatFollowsTheGlass) {
  boot({four_lcds});
  const auto shot = [&] {
    json({"screenshot", scratch.path("shot.png")});
    return cli::read_image(scratch.path("shot.png")).pixels;
  };
  const auto before = shot();
  json({"display", "image", "graphic", file});
  ASSERT_TRUE(shows_picture(2));
  EXPECT_NE(shot(), before);
  EXPECT_THAT(ctl({"screenshot", "/dev/full"}).err, HasSubstr("No space left"));
}

TEST_F(Displays, ThePanelFits80By24AndItsKeysWork) {
  boot({four_lcds});
  const auto tmux = [&](const Arguments& arguments) {
    return run(Arguments{"tmux", "-u", "-S", scratch.path("tmux"), "-f", "/dev/null"} + arguments).out;
  };
  const auto on_screen = [&](const std::string& text) {
    return eventually([&] { return tmux({"capture-pane", "-p"}).find(text) != std::string::npos; });
  };
  const auto press = [&](const std::string& key, const std::string& result) {
    tmux({"send-keys", key});
    EXPECT_TRUE(on_screen(result)) << key << '\n' << tmux({"capture-pane", "-p"});
  };

  tmux(Arguments{"new-session", "-d", "-x", "80", "-y", "24"} + ctl_command({"panel"}) +
       Arguments{";", "set", "status", "off"});
  EXPECT_TRUE(on_screen("│Ready      10:00│") && on_screen("┌ side ") && on_screen("┌ graphic ") &&
              on_screen("q quit"));
  press("Tab", "┌ cog ");
  press("d", "door open");
  press("s", "the door is open; close it first");
  press("d", "door closed");
  press("s", "● UV-C ON");
  press("h", "NOT FINISHED");
  tmux({"send-keys", "q"});
  EXPECT_TRUE(eventually([&] { return tmux({"list-sessions"}).empty(); }));
}

}  // namespace
}  // namespace sterild::test
