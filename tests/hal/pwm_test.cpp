#include "hal/linux/pwm.hpp"

#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::hal {
namespace {

// A made-up /sys/class/pwm.
struct KernelPwm : testing::Test {
  void add_chip(const std::string& name, const std::string& device) const {
    std::filesystem::create_directories(scratch.path("pwm/" + name));
    std::filesystem::create_directories(scratch.path(device));
    std::filesystem::create_symlink(scratch.path(device), scratch.path("pwm/" + name + "/device"));
    scratch.write("pwm/" + name + "/export", "");
  }
  [[nodiscard]] std::string found(unsigned pin, const Tone& wanted) const {
    return find_pwm({pin}, wanted, chips).value_or(chips).lexically_relative(chips);
  }
  [[nodiscard]] std::string attribute(const std::string& name) const {
    return test::read_file(chips / "pwmchip0" / name);
  }

  test::Scratch scratch;
  std::filesystem::path chips = scratch.path("pwm");
  Tone tone{400us};
};

TEST_F(KernelPwm, IsKnownByItsAddressAndItsChannelByThePin) {
  add_chip("pwmchip0", "fe20c800.pwm");
  EXPECT_EQ(found(18, tone), ".");
  add_chip("pwmchip2", "fe20c000.pwm");
  EXPECT_EQ(found(18, tone), "pwmchip2/pwm0");
  EXPECT_EQ(found(13, tone), "pwmchip2/pwm1");
  EXPECT_EQ(found(40, {400us, "pwmchip0", 1}), "pwmchip0/pwm1");

  std::filesystem::remove_all(chips);
  add_chip("pwmchip1", "1f0009c000.pwm");
  add_chip("pwmchip3", "1f00098000.pwm");
  EXPECT_EQ(found(18, tone), "pwmchip3/pwm2");
}

TEST_F(KernelPwm, SoundsWhileItIsHighAndMayAppearLate) {
  const auto buzzer = open_pwm({19}, tone, chips);
  EXPECT_EQ(buzzer->write({{19}, Level::high}), std::errc::no_such_device);
  add_chip("pwmchip0", "3f20c000.pwm");
  EXPECT_TRUE(buzzer->write({{19}, Level::high}));
  EXPECT_EQ(attribute("export"), "1");

  std::filesystem::create_directory(chips / "pwmchip0/pwm1");
  for (const std::string name : {"period", "duty_cycle", "enable"}) scratch.write("pwm/pwmchip0/pwm1/" + name, "0");
  EXPECT_FALSE(buzzer->write({{19}, Level::high}));
  EXPECT_EQ(attribute("pwm1/period") + ' ' + attribute("pwm1/duty_cycle") + ' ' + attribute("pwm1/enable"),
            "400000 200000 1");
  static_cast<void>(open_pwm({19}, tone, chips));
  EXPECT_EQ(attribute("pwm1/enable"), "0") << "--safe-off silences what a dead daemon left";
}

}  // namespace
}  // namespace sterild::hal
