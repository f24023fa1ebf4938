#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "hal/gpio.hpp"

// libgpiod 1.6 and 2.x have incompatible interfaces. One file implements this header for each, and the build picks one.
namespace sterild::hal {

// What fails gives null, and leaves the cause in errno.
class GpiodDevice : public Interface {
 public:
  struct Info {
    std::string name;
    std::string label;
    unsigned lines = 0;
  };

  [[nodiscard]] static std::unique_ptr<GpiodDevice> open(const std::filesystem::path& device);

  [[nodiscard]] virtual Info info() = 0;
  [[nodiscard]] virtual std::optional<std::string> holder(Pin pin) = 0;
  [[nodiscard]] virtual std::unique_ptr<Outputs> request_outputs(Levels initial, std::optional<Pull> pull,
                                                                 const std::string& consumer) = 0;
  [[nodiscard]] virtual std::unique_ptr<Input> request_input(Pin pin, Pull pull, const std::string& consumer) = 0;
};

}  // namespace sterild::hal
