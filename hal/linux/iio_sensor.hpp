#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "hal/light.hpp"

namespace sterild::hal {

struct IioConfig {
  // A photodiode on an ADC.
  struct Adc {
    int channel = 0;
    double mw_per_cm2_per_mv = 0;
    int saturation = 0;                  // the raw count from which a reading is not to be trusted
    std::optional<double> mv_per_count;  // in place of the driver's scale

    bool operator==(const Adc&) const = default;
  };

  std::string device = "as73211";  // an IIO name (an AS7331 has this one too), or a directory
  std::optional<Adc> adc;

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
