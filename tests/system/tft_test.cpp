#include "daemon/loop/asio_loop.hpp"
#include "daemon/simulator/pty_tft.hpp"
#include "displays/lt7688/codec.hpp"
#include "tests/system/daemon_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

struct Tft : DaemonFixture {
  static std::string display(const std::string& port = "/dev/serial0") {
    return "displays: [{name: touch, model: fsd043, port: " + port + "}]";
  }

  bool condition_becomes(const std::string& condition) const {
    return eventually([&] { return json({"status"})["displays"][0].value("condition", "ok") == condition; });
  }

  // Until it has its effect, since the link may lose it.
  bool touch_until(const std::string& button, const std::string& field, const Json& value) const {
    return eventually([&] {
      return json({"status"})[field] == value || json({"sim", "touch", button})[field] == value;
    });
  }

  static std::string port_of(const Process& module) {
    if (!eventually([&] { return module.out().ends_with('\n'); })) throw std::runtime_error{module.err()};
    return module.out().substr(0, module.out().size() - 1);
  }
};

TEST_F(Tft, ACycleIsRunByTouchThroughThePseudoTerminalDespiteLossARestartAndAnUnplugging) {
  boot({display()});
  ASSERT_TRUE(condition_becomes("ok"));
  json({"sim", "tft", "lossy"});
  ASSERT_TRUE(touch_until("program", "selected_program", "quick"));
  ASSERT_TRUE(touch_until("start", "cycle", 1));
  json({"sim", "tft", "restart"});
  json({"sim", "tft", "unplug"});
  ASSERT_TRUE(condition_becomes("unplugged"));
  json({"sim", "tft", "plug"});

  EXPECT_TRUE(shows("Done") && shows("5[CLEAR]"));
  auto pins = json({"sim", "show"});
  EXPECT_EQ(pins["relay"]["starts"], 1);
  EXPECT_GE(pins["relay"]["on_us"], 5'000'000);
  EXPECT_TRUE(touch_until("ack", "state", "idle"));
  EXPECT_EQ(json({"screenshot", scratch.path("a.png")})["width"], 864);
}

TEST(SimulatedTft, HearsAndAnswersWhileItsLoopIsHeldUp) {
  AsioLoop loop;
  PtyTft module{loop, {}, 115200};
  const auto port = module.open([&](std::string_view /*none*/) { loop.stop(); }, {});
  loop.run();  // only until the port has opened
  port->write(lt7688::encode({lt7688::Op::brightness, 7}));
  EXPECT_EQ(module.model().brightness(), 7);
  EXPECT_TRUE(eventually([&] { return port->has_input(); }));
}

TEST_F(Tft, AMissingOneStopsNeitherTheDaemonNorACycle) {
  launch(daemon_command({display(scratch.path("none"))}) + Arguments{"--real-tft"});
  auto status = json({"start", "--duration", "1s", "--wait"});
  EXPECT_EQ(status["displays"][0]["condition"], "unplugged");
  EXPECT_THAT(status["displays"][0]["problem"].get<std::string>(), HasSubstr("No such file"));
}

TEST_F(Tft, TheDaemonHoldsThePortExclusively) {
  const Process module{{sterilctl, "tft", "simulate"}};
  launch(daemon_command({display(port_of(module))}) + Arguments{"--real-tft"});
  ASSERT_TRUE(condition_becomes("ok"));
  EXPECT_THAT(ctl({"tft", "probe", "--port", port_of(module)}).err, HasSubstr("stop the program that has it"));
}

TEST_F(Tft, ProbeFindsTheRateAndSendExplainsTheReply) {
  const Process module{{sterilctl, "tft", "simulate", "--baud", "9600"}};
  const auto port = port_of(module);
  EXPECT_THAT(ctl({"tft", "probe", "--port", port}).out,
              HasSubstr("answers at 9600 baud: firmware 6D 6F 64 65 6C, 800x480"));

  const auto send = [&](const Arguments& words) {
    return ctl(Arguments{"tft", "send", "--port", port, "--baud", "9600"} + words);
  };
  EXPECT_THAT(send({"text", "1", "1"}).out,
              AllOf(HasSubstr("AA C0 01 31 33 B4 E4 1B 11 EE"), HasSubstr("C0h #01: done")));
  const auto missing = send({"80h", "99"});
  EXPECT_EQ(missing.code, 1);
  EXPECT_THAT(missing.out, HasSubstr("no such item in the flash"));
  EXPECT_THAT(send({"bar", "0"}).err, HasSubstr("bar takes ITEM AMOUNT"));
  EXPECT_EQ(send({"brightness", "16"}).code, 2);
}

TEST_F(Tft, TheKitHasPicturesLinesAndATableAndOverwritesNothing) {
  json({"tft", "kit", scratch.path("kit")});
  const auto background = read_file(scratch.path("kit/0000_background.bmp"));
  EXPECT_THAT(background, AllOf(StartsWith("BM"), SizeIs(54 + 800 * 480 * 3)));
  EXPECT_EQ(background.substr(54, 3), "\x1D\x14\x0D");
  EXPECT_THAT(read_file(scratch.path("kit/usercmd.ini")),
              AllOf(StartsWith("[USERCMD]\r\n80h #00: 0, 0, 0, 0\r\n"),
                    HasSubstr("C0h #02: 0, 96, 12, 608, 0xFFFFFF, 0x6D28D9, 2, 2, 0, 0\r\n"),
                    HasSubstr("A2h #01: 172, 356, 144, 108\r\n")));
  EXPECT_THAT(read_file(scratch.path("kit/items.csv")), HasSubstr("B0h,0,progress,44,226,712,16,"));
  EXPECT_THAT(ctl({"tft", "kit", scratch.path("kit")}).err, HasSubstr("is not empty"));
}

}  // namespace
}  // namespace sterild::test
