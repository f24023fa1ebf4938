#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>

#include "hal/light.hpp"

namespace sterild::hal {

struct SensorModel {
  std::string_view name;          // in the settings
  std::string_view usual_device;  // its IIO name; empty if the settings must give that
  std::string_view kind;          // of its IIO channel
  std::string_view channel;       // empty for an ADC, whose channel, sensitivity and limit are in the settings
  double mw_per_cm2 = 0;          // for one unit of the scaled reading
  bool is_on_i2c = false;         // whatever its device is called
  double shortest_nm = 0;         // it is blind outside these wavelengths
  double longest_nm = 1000;
};

// An AS7331 has the IIO name of its predecessor, and its driver scales to nW/cm².
inline constexpr std::array sensor_models{
    SensorModel{"as7331", "as73211", "intensity", "_duv", 1e-6, true, 240, 285},
    SensorModel{"adc", "", "voltage", ""},
};

struct IioConfig {
  // A photodiode on an ADC.
  struct Adc {
    int channel = 0;
    double mw_per_cm2_per_mv = 0;
    int saturation = 0;                  // the raw count from which a reading is not to be trusted
    std::optional<double> mv_per_count;  // in place of the driver's scale

    bool operator==(const Adc&) const = default;
  };

  std::string device{sensor_models.front().usual_device};  // an IIO name, or a directory
  std::optional<Adc> adc;
  const SensorModel* model = adc ? &sensor_models.back() : &sensor_models.front();
  // These two are an AS7331's. The chip keeps its own where they are not given.
  std::optional<int> gain;
  std::optional<Duration> integration;

  bool operator==(const IioConfig&) const = default;
};

// A UV-C sensor behind Linux's Industrial I/O files. It is looked for at each reading, so it may come and go.
class IioSensor final : public LightSensor {
 public:
  explicit IioSensor(IioConfig config, std::filesystem::path devices = "/sys/bus/iio/devices");

  [[nodiscard]] Reading read() override;

  // The device's directory. Throws hal::Error, which lists the candidates, unless there is exactly one.
  [[nodiscard]] std::filesystem::path find() const;

 private:
  [[nodiscard]] double adc_scale(const std::filesystem::path& device) const;

  IioConfig config_;
  std::filesystem::path devices_;
};

}  // namespace sterild::hal
