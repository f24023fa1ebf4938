#include "hal/linux/iio_sensor.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <cmath>
#include <fstream>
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

}  // namespace

IioSensor::IioSensor(IioConfig config, std::filesystem::path devices)
    : config_{std::move(config)}, devices_{std::move(devices)} {}

std::filesystem::path IioSensor::find() const {
  if (config_.device.starts_with('/')) return config_.device;
  std::error_code unlisted;
  for (const auto& entry : std::filesystem::directory_iterator{devices_, unlisted}) {
    std::string name;
    std::getline(std::ifstream{entry.path() / "name"}, name);
    if (name == config_.device) return entry.path();
  }
  throw Error{fmt::format("there is no IIO device named {} in {}", config_.device, devices_.string())};
}

LightSensor::Reading IioSensor::read() try {
  const auto device = find();
  const auto& adc = config_.adc;
  const std::string kind = adc ? "voltage" : "intensity";
  const auto channel = adc ? std::to_string(adc->channel) : "_duv";

  const auto raw = attribute(device / fmt::format("in_{}{}_raw", kind, channel));
  const auto scale = attribute(device, kind, channel, "scale");
  if (!raw || !scale) throw Error{fmt::format("{} has no in_{}{}_raw with a scale", device.string(), kind, channel)};
  if (adc && *raw >= adc->saturation) throw Saturated{};

  // Millivolts from an ADC, and nW/cm² from an AS7331.
  const double scaled = (*raw + attribute(device, kind, channel, "offset").value_or(0)) * *scale;
  return Irradiance{std::max(scaled * (adc ? adc->mw_per_cm2_per_mv : 1e-6), 0.0)};
} catch (const Saturated& /*saturated*/) {
  return SensorProblem{"it is saturated; lower its gain, or shade it", true};
} catch (const std::runtime_error& error) {
  return SensorProblem{error.what()};
}

}  // namespace sterild::hal
