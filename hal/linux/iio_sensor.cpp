#include "hal/linux/iio_sensor.hpp"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <cmath>
#include <fstream>
#include <set>
#include <utility>

#include "hal/error.hpp"
#include "hal/file_descriptor.hpp"

namespace sterild::hal {
namespace {

struct Saturated : std::exception {};

// Nullopt if there is no such attribute. An attribute is read in one call, and a driver's error comes from that call.
std::optional<double> attribute(const std::filesystem::path& path) {
  const FileDescriptor file{::open(path.c_str(), O_RDONLY | O_CLOEXEC)};
  std::array<char, 64> text{};
  const auto count = file ? ::read(file.get(), text.data(), text.size()) : -1;
  if (const int error_number = errno; count < 0) {
    if (error_number == ENOENT) return std::nullopt;
    if (error_number == EOVERFLOW) throw Saturated{};
    throw failure(error_number, "read " + path.string());
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + count, value);
  if (error != std::errc{} || !std::isfinite(value) || (end != text.data() + count && *end != '\n'))
    throw Error{path.string() + " does not hold a number"};
  return value;
}

// A channel's own attribute, or else the one that its kind shares.
std::optional<double> attribute(const std::filesystem::path& device, const std::string& kind,
                                const std::string& channel, const char* name) {
  const auto own = attribute(device / fmt::format("in_{}{}_{}", kind, channel, name));
  return own ? own : attribute(device / fmt::format("in_{}_{}", kind, name));
}

// The driver resets the chip whenever it finds it again, and may round what is written. So this is done before each
// reading, and the value is read back.
void keep_set(const std::filesystem::path& path, double wanted) {
  const auto is_set = [&] { return std::abs(attribute(path).value_or(0) - wanted) < 1e-6; };
  if (is_set()) return;
  const auto text = fmt::format("{}\n", wanted);
  const FileDescriptor file{::open(path.c_str(), O_WRONLY | O_TRUNC | O_CLOEXEC)};
  if (!file || ::write(file.get(), text.data(), text.size()) < 0) {
    const int error_number = errno;
    throw Error{
        fmt::format("{}{}", failure(error_number, "write " + path.string()).what(),
                    error_number == EACCES ? "; install the package, whose udev rules allow that, and reboot" : "")};
  }
  if (!is_set()) throw Error{fmt::format("{} does not take the value {}", path.string(), wanted)};
}

std::string name_in(const std::filesystem::path& device) {
  std::string name;
  std::getline(std::ifstream{device / "name"}, name);
  return name;
}

}  // namespace

IioSensor::IioSensor(IioConfig config, std::filesystem::path devices)
    : config_{std::move(config)}, devices_{std::move(devices)} {}

std::filesystem::path IioSensor::find() const {
  const bool is_directory = config_.device.starts_with('/');
  std::error_code unlisted;
  if (is_directory && std::filesystem::exists(config_.device, unlisted)) return config_.device;
  std::set<std::string> named;  // each by its place on its bus, which a reboot does not change
  std::filesystem::path found;
  std::set<std::string> others;
  for (const auto& entry : std::filesystem::directory_iterator{devices_, unlisted}) {
    const auto name = name_in(entry.path());
    if (name == config_.device) named.insert(std::filesystem::weakly_canonical(found = entry.path(), unlisted));
    others.insert(fmt::format("{} ({})", name, entry.path().filename().string()));
  }
  if (named.size() == 1) return found;
  if (!named.empty()) {
    throw Error{fmt::format(
        "{} IIO devices are named {}, so it is not known which is the sensor; set sensor.device to one of: {}",
        named.size(), config_.device, fmt::join(named, ", "))};
  }
  throw Error{fmt::format(
      "there is no IIO device {}{}; {}", is_directory ? "" : "named ", config_.device,
      others.empty()
          ? fmt::format("{} has none at all, so check the wiring and the overlay in config.txt", devices_.string())
          : fmt::format("set sensor.device to one of: {}", fmt::join(others, ", ")))};
}

// An MCP3008 whose overlay names no reference supply gives EINVAL.
double IioSensor::adc_scale(const std::filesystem::path& device) const {
  if (const auto stated = config_.adc->mv_per_count) return *stated;
  const auto unusable = [](std::string_view why) {
    return Error{fmt::format("{}; state the voltage of one count as sensor.scale, such as `scale: 3.223mV`", why)};
  };
  std::optional<double> scale;
  try {
    scale = attribute(device, "voltage", std::to_string(config_.adc->channel), "scale");
  } catch (const Error& error) {
    throw unusable(error.what());
  }
  if (!scale || *scale <= 0) throw unusable(device.string() + " gives no scale");
  // IIO's scales are in millivolts, but the MCP3422's family gives volts, and has no fixed name to tell it by. Only an
  // ADC of more than 18 bits really counts in microvolts or less.
  if (*scale <= 0.001 && config_.adc->saturation <= 1 << 18)
    throw unusable(fmt::format("this ADC's driver gives its scale in volts, which here makes {:g}mV", *scale * 1000));
  return *scale;
}

LightSensor::Reading IioSensor::read() try {
  const auto device = find();
  const auto& adc = config_.adc;
  const auto& model = *config_.model;
  const std::string kind{model.kind};
  const auto channel = adc ? std::to_string(adc->channel) : std::string{model.channel};

  if (config_.gain) keep_set(device / "in_intensity_hardwaregain", *config_.gain);
  if (config_.integration) keep_set(device / "in_intensity_integration_time", in_seconds(*config_.integration));

  const auto raw = attribute(device / fmt::format("in_{}{}_raw", kind, channel));
  if (!raw) throw Error{fmt::format("{} has no in_{}{}_raw", device.string(), kind, channel)};
  const auto scale = adc ? adc_scale(device) : attribute(device, kind, channel, "scale");
  if (!scale) throw Error{fmt::format("{} has no in_{}{}_scale", device.string(), kind, channel)};
  if (adc && *raw >= adc->saturation) throw Saturated{};

  const double scaled = (*raw + attribute(device, kind, channel, "offset").value_or(0)) * *scale;
  return Irradiance{std::max(scaled * (adc ? adc->mw_per_cm2_per_mv : model.mw_per_cm2), 0.0)};
} catch (const Saturated& /*saturated*/) {
  return SensorProblem{"it is saturated; lower its gain, or shade it", true};
} catch (const std::runtime_error& error) {
  return SensorProblem{error.what()};
}

}  // namespace sterild::hal
