#include "hal/linux/chip_finder.hpp"
#include "hal/switch.hpp"
#include "tests/hal/linux/fake_kernel.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

struct Gpiod : testing::Test {
  auto find(const std::string& wanted = "auto") const { return hal::find_chip(wanted, kernel.devices()); }
  auto pi() {
    kernel.add_chip("pinctrl-bcm2711");
    return find();
  }

  test::FakeKernel kernel;
};

TEST_F(Gpiod, TheHeaderIsFoundByItsLabelWhateverItsNumber) {
  kernel.add_chip("gpio-brcmstb@107d508500");
  kernel.add_chip("pinctrl-rp1");
  EXPECT_EQ(find()->description(), "gpiochip1 (pinctrl-rp1)");
}

TEST_F(Gpiod, AChipIsChosenByLabelNameOrPath) {
  kernel.add_chip("pinctrl-bcm2835");
  kernel.add_chip("expander");
  for (const std::string& wanted :
       {std::string{"expander"}, std::string{"gpiochip1"}, kernel.devices() + "gpiochip1"}) {
    EXPECT_EQ(find(wanted)->description(), "gpiochip1 (expander)");
  }
}

TEST_F(Gpiod, AMissingChipSaysWhatToDo) {
  EXPECT_THAT(error_of([&] { return find(); }), HasSubstr("sterild --simulate"));
  kernel.add_chip("expander");
  EXPECT_THAT(error_of([&] { return find(); }), HasSubstr("set gpio.chip to one of: gpiochip0 (expander)"));
  EXPECT_THAT(error_of([&] { return find("gpiochip7"); }),
              HasSubstr("gpiochip7: No such file or directory; set gpio.chip"));
}

TEST_F(Gpiod, AMissingPermissionSaysWhatToDo) {
  kernel.denies_access = true;
  EXPECT_THAT(error_of([&] { return pi(); }), HasSubstr("Permission denied; add this user to the group"));
}

TEST_F(Gpiod, ASwitchIsRequestedAtItsOffLevelAndPulledToItWithEitherPolarity) {
  const auto chip = pi();
  const hal::Switch high{*chip, {Pin{17}, Level::high}, "relay"};
  const hal::Switch low{*chip, {Pin{6}, Level::low}, "relay"};
  EXPECT_THAT(kernel.requests.at(0).initial, ElementsAre(0));
  EXPECT_THAT(kernel.requests.at(1).initial, ElementsAre(1));
  EXPECT_EQ(kernel.requests.at(0).pull, Pull::down);
  EXPECT_EQ(kernel.requests.at(1).pull, Pull::up);
  EXPECT_EQ(kernel.requests.at(0).consumer, "sterild relay");
  EXPECT_THAT(kernel.writes, IsEmpty());
}

TEST_F(Gpiod, LinesThatChangeTogetherGoInOneWriteAndTheRestKeepTheirLevels) {
  const auto chip = pi();
  const auto lines =
      chip->request_outputs(Levels{Pin{23}, Level::low}.with(Pin{8}, Level::high).with(Pin{12}, Level::low), "bus", {});
  ASSERT_FALSE(lines->write(Levels{Pin{23}, Level::high}.with(Pin{12}, Level::high)));
  EXPECT_THAT(kernel.requests.at(0).offsets, ElementsAre(8, 12, 23));
  EXPECT_THAT(kernel.writes, ElementsAre(ElementsAre(1, 1, 1)));
}

TEST_F(Gpiod, AnInputHasItsBiasItsLevelAndItsEdges) {
  const auto chip = pi();
  const auto door = chip->request_input(Pin{4}, Pull::down, "door");
  EXPECT_EQ(kernel.requests.at(0).pull, Pull::down);
  kernel.levels[4] = 1;
  EXPECT_EQ(door->read(), Level::high);

  hal::EdgeBuffer buffer;
  EXPECT_THAT(*door->take_edges(buffer), IsEmpty());  // and does not block
  kernel.send_edge(4, {Instant{5s + 7ns}, Level::high});
  kernel.send_edge(4, {Instant{6s}, Level::low});
  ASSERT_EQ(door->take_edges(buffer)->size(), 2U);
  EXPECT_EQ(buffer[0].at, Instant{5s + 7ns});
  EXPECT_EQ(buffer[0].level, Level::high);
  EXPECT_EQ(buffer[1].level, Level::low);
}

TEST_F(Gpiod, ABusyPinNamesItsHolder) {
  const auto chip = pi();
  kernel.held_by_others[8] = "spi0 CS0";
  EXPECT_THAT(error_of([&] {
                return chip->request_outputs(Levels{Pin{7}, Level::low}.with(Pin{8}, Level::low), "display bus", {});
              }),
              HasSubstr("GPIO8 for the display bus: it is held by \"spi0 CS0\""));
  EXPECT_THAT(error_of([&] { return chip->request_input(Pin{8}, Pull::up, "door"); }), HasSubstr("\"spi0 CS0\""));
}

TEST_F(Gpiod, APinBeyondTheChipIsRefused) {
  const auto chip = pi();
  EXPECT_THAT(error_of([&] { return chip->request_input(Pin{60}, Pull::up, "door"); }), HasSubstr("has 54 lines"));
}

TEST_F(Gpiod, FailedReadsAndWritesAreReported) {
  const auto chip = pi();
  hal::Switch relay{*chip, {Pin{17}, Level::high}, "relay"};
  const auto door = chip->request_input(Pin{4}, Pull::up, "door");
  kernel.fails_io = true;
  EXPECT_EQ(relay.set(true), std::errc::io_error);
  EXPECT_EQ(door->read(), std::nullopt);
}

TEST_F(Gpiod, OnlyAPi5PostsItsWritesAndAFlushReadsThemBack) {
  EXPECT_FALSE(pi()->posts_writes());
  kernel.add_chip("pinctrl-rp1");
  const auto chip = find("gpiochip1");
  EXPECT_TRUE(chip->posts_writes());
  const auto lines = chip->request_outputs({Pin{12}, Level::low}, "display bus", {});
  EXPECT_FALSE(lines->flush());
  kernel.fails_io = true;
  EXPECT_EQ(lines->flush(), std::errc::io_error);
}

}  // namespace
}  // namespace sterild
