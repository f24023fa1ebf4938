#pragma once

#include <string>
#include <vector>

#include "daemon/settings/load.hpp"
#include "tests/support/json.hpp"
#include "tests/support/testing.hpp"

// The loader declares a key as it reads it, so the schema and the manual are made by giving it a file of each form.
namespace sterild::settings {

struct Example {
  Json file;
  Setting declared;
};

// Only what is required, and each optional mapping, has to be here.
inline Example example_with(const std::string& changes) {
  auto file = Json::parse(R"({
    "version": 1,
    "lamp": {"relay": {"pin": 17, "active": "high"}, "irradiance": "1mW/cm2",
             "heartbeat": {"pin": 27}, "sense": {"pin": 22, "lit": "low"}},
    "door": "none",
    "programs": {"quick": {"duration": "5m"}}
  })");
  file.update(Json::parse(changes));
  auto loaded = load_text(file.dump(), "example");
  EXPECT_THAT(loaded.errors, IsEmpty()) << changes;
  return {file, std::move(loaded.declared)};
}

inline std::vector<Example> cabinet_examples() {
  return {
      example_with(R"({"sensor": {"model": "as7331"}, "guards": {"lid": {"pin": 23, "safe": "low"}},
                           "outputs": {"fan": {"pin": 13, "during": ["lamp"]}},
                           "buzzer": {"pin": 18, "pwm": {"frequency": "2.7kHz"}},
                           "buttons": {"start": {"pin": 5}, "program": {"pin": 6}},
                           "backup": {"to": "/mnt/usb"}})"),
      example_with(
          R"({"sensors": {"top": {"model": "as7331"}}, "programs": {"quick": {"duration": "5m", "min_dose": "40mJ/cm2"}}})"),
      example_with(
          R"({"sensors": {"top": {"model": "adc", "device": "ads1015", "per_mv": "0.002mW/cm2", "saturation": 2047}}})"),
      example_with(R"({"sensor": {"model": "adc", "device": "ads1015", "per_mv": "0.002mW/cm2", "saturation": 2047},
                           "door": {"pin": 4, "closed": "low", "second": {"pin": 23, "closed": "high"}},
                           "programs": {"quick": {"dose": "40mJ/cm2"}}})")};
}

// Models that share a table in the manual. Each way of wiring them has the keys of one file or more.
struct Family {
  std::vector<std::string> models;
  std::vector<std::vector<std::string>> wirings;

  [[nodiscard]] std::vector<Example> examples(std::size_t wiring) const {
    std::vector<Example> all;
    for (const auto& keys : wirings[wiring]) {
      for (const auto& model : models) {
        all.push_back(example_with(fmt::format(
            R"({{"lamp": {{"relay": {{"pin": 17, "active": "high"}}}}, "displays": [{{"name": "front", "model": "{}"{}}}]}})",
            model, keys)));
      }
    }
    return all;
  }
};

inline std::vector<Family> display_families() {
  const std::string lcd = R"(, "backlight": {"pin": 3}, "rs": 16, )";
  return {
      {{"adm1602k", "dem16217-cyr22", "hd44780"},
       {{lcd + R"("e": 12, "data": [23, 24, 25, 26])"},
        {R"(, "i2c": {})", R"(, "i2c": {}, "backpack": {"rs": 0, "e": 2, "data": [4, 5, 6, 7], "backlight": 3})"}}},
      {{"gdm12864h", "ks0108"}, {{lcd + R"("e": 11, "cs1": 9, "cs2": 10, "data": [19, 20, 21, 22, 23, 24, 25, 26])"}}},
      {{"tg12864r", "nt7534"}, {{lcd + R"("clk": 19, "sid": 20, "cs": 8)"}, {lcd + R"("spi": "/dev/spidev0.0")"}}},
      {{"ssd1306", "sh1106"}, {{""}}},
      {{"fsd043"}, {{R"(, "port": "/dev/serial0")"}}},
  };
}

// The text of config/sterild.schema.json.
[[nodiscard]] std::string generate_schema();

// The tables of docs/settings.md.
[[nodiscard]] std::string generate_cabinet_table();
[[nodiscard]] std::string generate_display_tables();

}  // namespace sterild::settings
