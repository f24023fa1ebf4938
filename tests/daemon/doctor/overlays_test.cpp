// The overlays here are compiled by dtc. They are written for these tests, in the forms that Raspberry Pi's own have.

#include <fmt/core.h>

#include "daemon/doctor/device_tree.hpp"
#include "tests/daemon/doctor/doctor_fixture.hpp"
#include "tests/support/process.hpp"

namespace sterild::doctor {
namespace {

constexpr const char* board_source = R"(/dts-v1/; / {
  model = "Raspberry Pi 4 Model B"; compatible = "raspberrypi,4-model-b", "brcm,bcm2711";
  aliases { i2c3 = "/soc/i2c@3"; };
  soc {
    gpio: gpio@0 {
      spi0_pins: spi0 { brcm,pins = <9 10 11>; };  spi0_cs_pins: spi0_cs { brcm,pins = <8 7>; };
      i2c1_pins: i2c1 { brcm,pins = <2 3>; };  i2c3_pins: i2c3 { brcm,pins = <4 5>; };
      uart0_pins: uart0 { tx { pins = "gpio14"; }; rx { pins = "gpio15"; bias-pull-up; }; };
      flow_pins: flow { pins = "gpio16", "gpio17"; };
    };
    expander: expander { };
    spi0: spi@0 { status = "disabled"; pinctrl-0 = <&spi0_pins &spi0_cs_pins>; cs-gpios = <&gpio 8 1>, <&gpio 7 1>; };
    spi1: spi@1 { status = "disabled"; };
    i2c_arm: i2c@1 { status = "disabled"; pinctrl-0 = <&i2c1_pins>; };
    i2c3: i2c@3 { status = "disabled"; pinctrl-0 = <&i2c3_pins>; };
    uart0: serial@0 { status = "disabled"; pinctrl-0 = <&uart0_pins>; };
    pwm: pwm@0 { status = "disabled"; };
    hdmi: hdmi { status = "disabled"; hpd-gpios = <&expander 17 0>; };
  };
  leds { led: act { gpios = <&gpio 42 0>; }; };
  __overrides__ { act_led_gpio = <&led>, "gpios:4"; };
};)";

struct DoctorOnOverlays : Doctor {
  DoctorOnOverlays() {
    lay_out(TreeNode::from_blob(compiled(board_source)), "proc/device-tree");
    overlay("ads7846", R"(
      fragment@0 { target = <&spi0>; __overlay__ { status = "okay";
        touch: touch@1 { reg = <1>; pinctrl-0 = <&pen>; interrupt-parent = <&gpio>; interrupts = <255 2>; pendown-gpio = <&gpio 255 1>; }; }; };
      fragment@1 { target = <&gpio>; __overlay__ { pen: pen { brcm,pins = <255>; brcm,function = <0>; brcm,pull = <0>; }; }; };
      __overrides__ { cs = <&touch>, "reg:0"; penirq_pull = <&pen>, "brcm,pull:0";
        penirq = <&pen>, "brcm,pins:0", <&touch>, "interrupts:0", <&touch>, "pendown-gpio:4"; };)");
    overlay("i2c-sensor", R"(
      fragment@0 { target = <&bus>; __dormant__ { thermometer@48 { reg = <0x48>; }; }; };
      fragment@1 { target = <&bus>; __dormant__ { uv: uv@74 { interrupt-parent = <&gpio>; interrupts = <4 1>; }; }; };
      choice: fragment@100 { target = <&i2c_arm>; bus: __overlay__ { status = "okay"; }; };
      __overrides__ { lm75 = <0>, "+0"; as7331 = <0>, "+1"; int_pin = <&uv>, "interrupts:0";
        i2c3 = <&choice>, "target?=0", <&choice>, "target-path=i2c3";
        bus = <&choice>, "target:0{1=", <&i2c_arm>, "3=", <&i2c3>, "}"; };)");
    overlay("spi1-2cs", R"(
      fragment@0 { target = <&gpio>; __overlay__ { data: data { brcm,pins = <19 20 21>; }; selects: selects { brcm,pins = <18 17>; }; }; };
      fragment@1 { target = <&spi1>; port: __overlay__ { status = "okay"; pinctrl-0 = <&data &selects>; cs-gpios = <&gpio 18 1>, <&gpio 17 1>; }; };
      __overrides__ { cs0_pin = <&selects>, "brcm,pins:0", <&port>, "cs-gpios:4"; cs1_pin = <&selects>, "brcm,pins:4", <&port>, "cs-gpios:16"; };)");
    overlay("pwm", R"(
      fragment@0 { target = <&gpio>; __overlay__ { out: out { brcm,pins = <18>; brcm,function = <2>; }; }; };
      fragment@1 { target = <&pwm>; __overlay__ { status = "okay"; pinctrl-0 = <&out>; }; };
      __overrides__ { pin = <&out>, "brcm,pins:0"; func = <&out>, "brcm,function:0"; };)");
    overlay("disable-bt",
            R"(fragment@0 { target = <&uart0>; port: __overlay__ { status = "okay"; pinctrl-0 = <&uart0_pins>; }; };
      __overrides__ { ctsrts = <&port>, "pinctrl-0:4=", <&flow_pins>; };)");
    overlay("hog",
            R"(fragment@0 { target = <&gpio>; __overlay__ { hog: hog { gpio-hog; gpios = <17 0>; output-high; }; }; };
      __overrides__ { active_low = <&hog>, "gpios:4"; enable = <&hog>, "status"; };)");
    overlay("video", R"(fragment@0 { target = <&hdmi>; __overlay__ { status = "okay"; }; };)");
  }

  [[nodiscard]] std::string compiled(const std::string& source) const {
    const auto made = test::run({"dtc", "-q", "-@", "-I", "dts", "-O", "dtb", scratch.write("source.dts", source)});
    if (made.code != 0) throw std::runtime_error{made.err};
    return made.out;
  }
  void overlay(const std::string& name, const std::string& body) const {
    put("boot/firmware/overlays/" + name + ".dtbo", compiled("/dts-v1/; /plugin/; / {" + body + "};"));
  }
  // As the kernel shows a tree.
  void lay_out(const TreeNode& node, const std::string& path) const {  // NOLINT(misc-no-recursion)
    for (const auto& [name, bytes] : node.properties) put(fmt::format("{}/{}", path, name), bytes);
    for (const auto& child : node.children) lay_out(child, path + '/' + child.name);
  }
};

TEST_F(DoctorOnOverlays, NamesTheLineWhoseOverlayTakesAPinOrLightsTheLamp) {
  for (const auto& [text, finding] : std::vector<std::pair<const char*, const char*>>{
           {"dtoverlay=ads7846,cs=1,penirq=17,penirq_pull=2", "pulls GPIO17 (lamp.relay) high, which lights the lamp"},
           {"dtoverlay=ads7846:penirq=0x11", "takes GPIO17 (lamp.relay)"},
           {"dtoverlay=ads7846\ndtparam=penirq=5", "takes GPIO5 (buttons.start)"},
           {"dtoverlay=i2c-sensor,as7331", "takes GPIO4 (door)"},
           {"dtoverlay=i2c-sensor,as7331\n[gpio4=1]\ndtparam=int_pin=22", "takes GPIO4 (door)"},
           {"dtoverlay=spi1-2cs,cs0_pin=27", "drives GPIO17 (lamp.relay) high, which lights the lamp"},
           {"dtoverlay=spi1-2cs,cs0_pin=27,cs1_pin=16", "takes GPIO16 (displays.front.rs)"},
           {"dtoverlay=hog", "drives GPIO17 (lamp.relay) high"},
           {"dtoverlay=hog,active_low", "takes GPIO17"},
           {"dtparam=act_led_gpio=17", "takes GPIO17"}})
    EXPECT_THAT(complaints_of(text), ElementsAre(AllOf(HasSubstr("config.txt:1: "), HasSubstr(finding)))) << text;
  for (const auto* text : {"dtoverlay=i2c-sensor,lm75,i2c3", "dtoverlay=i2c-sensor,lm75,bus=3"})
    EXPECT_THAT(complaints_of(text), ElementsAre(HasSubstr("takes GPIO4"), HasSubstr("takes GPIO5"))) << text;
  EXPECT_THAT(complaints_of("dtoverlay=disable-bt,ctsrts"),
              ElementsAre(HasSubstr("takes GPIO16"), HasSubstr("takes GPIO17")));
  for (const auto* text :
       {"dtoverlay=i2c-sensor,lm75,bus=1", "dtoverlay=i2c-sensor,as7331,int_pin=22", "dtoverlay=video",
        "dtoverlay=", "dtoverlay=hog,enable=off", "dtoverlay=ads7846,penirq=27\ndtparam=watchdog=on"})
    EXPECT_THAT(complaints_of(text), IsEmpty()) << text;
}

TEST_F(DoctorOnOverlays, SaysThatItCannotTellAndNeverOk) {
  overlay("camera", R"(fragment@0 { target = <&csi9>; __overlay__ { status = "okay"; }; };)");
  const auto whole = machine.read("/boot/firmware/overlays/pwm.dtbo");
  put("boot/firmware/overlays/cut.dtbo", whole.substr(0, whole.size() / 2));
  // The first property of a tree begins at byte 64, and the next word is its length.
  put("boot/firmware/overlays/negative.dtbo", compiled("/dts-v1/; / { empty; };").replace(68, 4, 4, '\xFF'));
  // The header's version ends at byte 23, and the oldest that can read it at byte 27.
  put("boot/firmware/overlays/ancient.dtbo", std::string{whole}.replace(23, 1, "\5").replace(27, 1, "\2"));
  for (const auto& [text, cause] : std::vector<std::pair<const char*, const char*>>{
           {"dtoverlay=some-hat,irq_pin=6", "there is no /boot/firmware/overlays/some-hat.dtbo"},
           {"dtoverlay=cut", "damaged"},
           {"dtoverlay=negative", "damaged"},
           {"dtoverlay=ancient", "damaged"},
           {"dtoverlay=camera", "a part that this Pi's device tree does not show"},
           {"dtoverlay=video,gpio=17", "no parameter \"gpio\""},
           {"dtoverlay=ads7846,penirq=seventeen", "not a number"},
           {"dtoverlay=i2c-sensor,bus=7", "not a value that it takes"}}) {
    EXPECT_THAT(complaints_of(text), ElementsAre(AllOf(HasSubstr("config.txt:1: can't tell"), HasSubstr(cause))))
        << text;
    for (const auto& found : examine(machine, settings::load_text(test::cabinet_yaml(), "s.yaml")).findings)
      EXPECT_FALSE(found.check == "config_txt" && found.verdict == Diagnosis::Verdict::ok) << text;
  }
  std::filesystem::remove_all(scratch.path("proc/device-tree"));
  EXPECT_THAT(complaints_of("dtoverlay=ads7846,penirq=17"),
              ElementsAre(HasSubstr("takes GPIO17"), HasSubstr("can't tell")));
  put("proc/device-tree/hat/product", "x");
  EXPECT_THAT(complaints_of(""), ElementsAre(HasSubstr("can't tell which pins the HAT takes")));
}

TEST_F(DoctorOnOverlays, TriesEachWayOfAFilterThatItCannotJudgeAndABusThatAnotherLineSwitchesOn) {
  overlay("radio", R"(fragment@0 { target = <&spi1>; __overlay__ { radio { reset-gpios = <&gpio 17 1>; }; }; };)");
  for (const auto* text : {"dtparam=act_led_gpio=17\n[gpio4=0]\ndtparam=act_led_gpio=22", "dtoverlay=radio",
                           "dtoverlay=ads7846,penirq=27\n[gpio4=1]\ndtoverlay=video\n[all]\ndtparam=penirq=17"})
    EXPECT_THAT(complaints_of(text), ElementsAre(HasSubstr("takes GPIO17"))) << text;
  for (const auto* text : {"gpio=17=op dh", "gpio=17,op,dh", "gpio=4 17=op,dh"})
    EXPECT_THAT(complaints_of(text), ElementsAre(HasSubstr("can't tell"))) << text;
}

TEST_F(DoctorOnOverlays, KnowsAnOverlayThatTheRunningTreeHasAlready) {
  put("proc/device-tree/soc/gpio@0/out/phandle", {"\0\0\1\0", 4});
  const std::vector<std::string> buzzer{"buzzer: {pin: 18, pwm: {frequency: 2kHz}}"};
  EXPECT_THAT(complaints_of("dtparam=audio=on\ndtoverlay=pwm,pin=18,func=2", buzzer),
              Not(Contains(HasSubstr("config.txt:"))));
  EXPECT_THAT(missing(buzzer), ElementsAre("[all]", "gpio=17=op,dl", "dtparam=strict_gpiod", "dtparam=watchdog=on",
                                           "dtoverlay=", "dtparam=audio=off"));
}

TEST_F(DoctorOnOverlays, FollowsTheMapAndThePrefix) {
  put("boot/firmware/overlays/overlay_map.dtb",
      compiled(
          R"(/dts-v1/; / { video { bcm2835; bcm2711 = "hog"; }; old { renamed = "hog"; }; pwm { bcm2711; bcm2712 = "hog"; }; };)"));
  for (const auto* text : {"dtoverlay=video", "dtoverlay=old"})
    EXPECT_THAT(complaints_of(text), ElementsAre(HasSubstr("GPIO17"))) << text;
  EXPECT_THAT(complaints_of("dtoverlay=pwm"), ElementsAre(HasSubstr("GPIO18")));
  EXPECT_THAT(complaints_of("overlay_prefix=mine/\ndtoverlay=pwm"),
              ElementsAre(HasSubstr("no /boot/firmware/mine/pwm.dtbo")));
}

TEST_F(DoctorOnOverlays, GivesOnlyTheLinesThatAreMissingAndIsContentOnceTheyAreAdded) {
  const std::vector<std::string> cabinet{"buzzer: {pin: 13, pwm: {frequency: 2.7kHz}}", tft,
                                         "buttons: {start: {pin: 9}}", "sensor: {model: as7331}"};
  std::string text = "dtparam=audio=on,spi=on\ngpio=16-17=op\ndtparam=watchdog\n[pi5]\ndtparam=strict_gpiod\n";
  put("boot/firmware/config.txt", text);
  EXPECT_THAT(missing(cabinet),
              ElementsAre("[all]", "dtparam=strict_gpiod", "dtparam=i2c_arm=on",
                          "dtoverlay=i2c-sensor,as7331,int_pin=22", "dtparam=spi=off", "dtparam=audio=off",
                          "enable_uart=1", "dtoverlay=disable-bt", "dtoverlay=pwm,pin=13,func=4"));
  for (const auto& line : missing(cabinet)) text += line + '\n';
  EXPECT_THAT(complaints_of(text, cabinet), Not(Contains(HasSubstr("config.txt:"))));
  EXPECT_THAT(missing(cabinet), IsEmpty());
  EXPECT_THAT(complaints_of("dtoverlay=pwm,pin=13", cabinet), Contains(HasSubstr("takes GPIO13")))
      << "with the wrong function";
}

}  // namespace
}  // namespace sterild::doctor
