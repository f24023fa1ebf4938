#include "hal/linux/pwm.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <utility>

#include "hal/file_descriptor.hpp"

namespace sterild::hal {
namespace {

std::error_code write_attribute(const std::filesystem::path& file, const std::string& value) {
  const FileDescriptor attribute{::open(file.c_str(), O_WRONLY | O_TRUNC | O_CLOEXEC)};
  const bool written = attribute && ::write(attribute.get(), value.data(), value.size()) >= 0;
  return {written ? 0 : errno, std::generic_category()};
}

class Pwm final : public Outputs {
 public:
  Pwm(Pin pin, Tone tone, std::filesystem::path chips) : pin_{pin}, tone_{std::move(tone)}, chips_{std::move(chips)} {}

  std::error_code write(Levels changes) noexcept override try {
    const auto pwm = find_pwm(pin_, tone_, chips_);
    if (!pwm) return make_error_code(std::errc::no_such_device);
    if (!std::filesystem::exists(*pwm)) {
      const auto channel = pwm->filename().string().substr(std::string_view{"pwm"}.size());
      if (const auto error = write_attribute(pwm->parent_path() / "export", channel)) return error;
    }
    // The kernel refuses any state with no period, or with a duty cycle that is longer than the period.
    if (write_attribute(*pwm / "period", std::to_string(tone_.period.count()))) {
      static_cast<void>(write_attribute(*pwm / "duty_cycle", "0"));
      if (const auto error = write_attribute(*pwm / "period", std::to_string(tone_.period.count()))) return error;
    }
    const bool on = changes.is_high(pin_);
    const auto error = write_attribute(*pwm / "duty_cycle", std::to_string(on ? tone_.period.count() / 2 : 0));
    return error ? error : write_attribute(*pwm / "enable", on ? "1" : "0");
  } catch (const std::exception& /*unreadable*/) {
    return make_error_code(std::errc::io_error);
  }

 private:
  Pin pin_;
  Tone tone_;
  std::filesystem::path chips_;
};

}  // namespace

std::optional<unsigned> pwm_channel_on(Pin pin, bool is_pi_5) {
  constexpr std::array pins{12U, 13U, 18U, 19U};
  const auto place = static_cast<unsigned>(std::ranges::find(pins, pin.number) - pins.begin());
  if (place == pins.size()) return std::nullopt;
  return is_pi_5 ? place : place % 2;
}

// Chip numbers move between kernels, and a Pi 4 or 5 has a second PWM, so the header's is known by its address.
std::optional<std::filesystem::path> find_pwm(Pin pin, const Tone& tone, const std::filesystem::path& chips) {
  std::error_code unknown;
  for (const auto& chip : std::filesystem::directory_iterator{chips, unknown}) {
    const auto device = std::filesystem::canonical(chip.path() / "device", unknown).filename().string();
    const bool is_pi_5 = device.ends_with("98000.pwm");
    const bool is_wanted =
        tone.chip.empty() ? is_pi_5 || device.ends_with("20c000.pwm") : chip.path().filename() == tone.chip;
    const auto channel = tone.channel ? tone.channel : pwm_channel_on(pin, is_pi_5);
    if (is_wanted && channel) return chip.path() / ("pwm" + std::to_string(*channel));
  }
  return std::nullopt;
}

std::unique_ptr<Outputs> open_pwm(Pin pin, const Tone& tone, const std::filesystem::path& chips) {
  auto pwm = std::make_unique<Pwm>(pin, tone, chips);
  static_cast<void>(pwm->write({pin, Level::low}));
  return pwm;
}

}  // namespace sterild::hal
