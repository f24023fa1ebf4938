#pragma once

#include "daemon/doctor/checks.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::doctor {

// A Pi in good order.
struct Doctor : testing::Test {
  Doctor() { put("sys/class/watchdog/watchdog0/state", "active\n"); }

  void put(const std::string& path, const std::string& content = "") const {
    std::filesystem::create_directories(std::filesystem::path{scratch.path(path)}.parent_path());
    scratch.write(path, content);
  }

  std::vector<std::string> complaints(const std::vector<std::string>& changes = {}) const {
    std::vector<std::string> all;
    for (const auto& found : examine(machine, settings::load_text(test::cabinet_yaml(changes), "s.yaml")).findings) {
      if (found.verdict == Diagnosis::Verdict::ok) continue;
      EXPECT_THAT(found.remedy, Not(IsEmpty()));
      all.push_back(found.message + " -> " + found.remedy);
    }
    return all;
  }

  std::vector<std::string> missing(const std::vector<std::string>& changes = {}) const {
    return examine(machine, settings::load_text(test::cabinet_yaml(changes), "s.yaml")).missing;
  }
  std::vector<std::string> complaints_of(const std::string& config_txt,
                                         const std::vector<std::string>& changes = {}) const {
    put("boot/firmware/config.txt", config_txt);
    return complaints(changes);
  }
  void put_sensor(const std::string& bus, const std::string& name) const {
    const auto device = "sys/devices/" + bus + "/iio:device0";
    put(device + "/name", name + "\n");
    put(device + "/in_intensity_duv_raw", "1\n");
    put(device + "/in_intensity_duv_scale", "1\n");
    put("sys/bus/iio/devices/.keep");
    std::filesystem::create_symlink(scratch.path(device), scratch.path("sys/bus/iio/devices/iio:device0"));
  }

  test::Scratch scratch;
  mock::ManualClock clock;
  std::shared_ptr<mock::Chip> chip = std::make_shared<mock::Chip>(clock);
  Machine machine{scratch.path(), [this](const std::string& /*wanted*/) { return chip; }, true};
  std::string tft = "displays: [{name: t, model: fsd043, port: /dev/serial0}]";
};

}  // namespace sterild::doctor
