#pragma once

#include <compare>
#include <string>
#include <variant>

#include "hal/interface.hpp"
#include "hal/time.hpp"

namespace sterild {

struct Irradiance {
  double mw_per_cm2 = 0;

  auto operator<=>(const Irradiance&) const = default;  // NOLINT(modernize-use-nullptr): the compiler's own 0
};

struct Dose {
  double mj_per_cm2 = 0;

  auto operator<=>(const Dose&) const = default;  // NOLINT(modernize-use-nullptr): likewise
};

constexpr Dose operator+(Dose first, Dose second) { return {first.mj_per_cm2 + second.mj_per_cm2}; }
constexpr Dose operator-(Dose first, Dose second) { return {first.mj_per_cm2 - second.mj_per_cm2}; }
constexpr Dose operator*(Dose dose, double factor) { return {dose.mj_per_cm2 * factor}; }
constexpr Irradiance operator+(Irradiance first, Irradiance second) { return {first.mw_per_cm2 + second.mw_per_cm2}; }
constexpr Irradiance operator-(Irradiance first, Irradiance second) { return {first.mw_per_cm2 - second.mw_per_cm2}; }
constexpr Irradiance operator*(Irradiance irradiance, double factor) { return {irradiance.mw_per_cm2 * factor}; }
constexpr Dose operator*(Irradiance irradiance, Duration time) { return {irradiance.mw_per_cm2 * in_seconds(time)}; }

// How long the dose takes at that irradiance, rounded up. The result is `most` if the dose would take longer, or for
// ever.
constexpr Duration time_for(Dose dose, Irradiance irradiance, Duration most) {
  if (dose >= irradiance * most) return most;
  return dose <= Dose{}
             ? Duration{}
             : std::chrono::ceil<Duration>(std::chrono::duration<double>{dose.mj_per_cm2 / irradiance.mw_per_cm2});
}

}  // namespace sterild

namespace sterild::hal {

// Why a reading is no measurement. A saturated sensor does show that there is light.
struct SensorProblem {
  std::string message;
  bool saturated = false;
};

class LightSensor : public Interface {
 public:
  using Reading = std::variant<Irradiance, SensorProblem>;

  // May block, even for ever.
  [[nodiscard]] virtual Reading read() = 0;
};

}  // namespace sterild::hal
