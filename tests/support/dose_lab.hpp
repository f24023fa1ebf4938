#pragma once

#include <fmt/core.h>

#include "daemon/api/methods.hpp"
#include "tests/support/recording_peer.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::test {

// A whole cabinet with the dose's methods, and a person with a reference meter. Its sensors read 30 % high.
class DoseLab {
 public:
  static constexpr double sensitivity = 1.3;
  static constexpr double back_share = 0.4;  // of the light, at the place called `back`

  explicit DoseLab(std::vector<std::string> settings = {"sensor: {model: as7331}"}) : changes{std::move(settings)} {
    boot();
  }

  // Cuts the power, and starts again with `changes`.
  WholeCabinet& boot() {
    power_off();
    auto& cabinet = cabinet_.emplace(records, changes);
    set_sensitivity(sensitivity);
    add_dose_methods(dispatcher_.emplace(), cabinet.recorder, cabinet.keeper, cabinet.cabinet(), cabinet.loop.clock(),
                     cabinet.settings);
    return cabinet;
  }
  void power_off() {
    dispatcher_.reset();
    cabinet_.reset();
  }

  WholeCabinet* operator->() { return &*cabinet_; }
  SimulatedLamp& lamp() { return cabinet_->simulator.lamp(); }
  void set_sensitivity(double share) {
    for (std::size_t place = 0; place < cabinet_->settings.sensors.size(); ++place)
      lamp().set_sensitivity(share, place);
  }

  // The method's result, or "REASON: MESSAGE" if it is refused.
  Json call(const std::string& method, const Json& params = Json::object()) {
    const auto peer = std::make_shared<RecordingPeer>();
    dispatcher_->handle(to_line({{"jsonrpc", "2.0"}, {"id", 1}, {"method", method}, {"params", params}}), peer, [] {});
    cabinet_->after(0s);
    auto answer = Json::parse(peer->lines.at(0));
    if (answer.contains("result")) return answer["result"];
    return answer["error"]["data"]["reason"].get<std::string>() + ": " + answer["error"]["message"].get<std::string>();
  }

  // Runs the cycle to its end, with the meter zeroed, and returns its record.
  Json run(const StartRequest& request) {
    lamp().zero_meter();
    if (auto verdict = cabinet_->start(request); verdict != "accepted") return verdict;
    while (cabinet_->status().under_way()) cabinet_->after(1s);
    return cabinet_->after(1s), cabinet_->cycles().at(0);
  }

  // Runs a reference cycle, and returns what the meter read as `CYCLE:PLACE=DOSE`, or with the highest irradiance.
  std::string measure(const std::string& place = "back", double share = back_share, Duration time = 20s,
                      bool as_irradiance = false) {
    const int cycle = run({.duration = time, .is_trial = true})["id"];
    const auto [dose, highest] = lamp().metered();
    return as_irradiance ? fmt::format("{}:{}={:.5f}mW/cm2", cycle, place, highest.mw_per_cm2 * share)
                         : fmt::format("{}:{}={:.5f}mJ/cm2", cycle, place, dose.mj_per_cm2 * share);
  }

  Json commission(Json params = Json::object()) {
    if (!params.contains("at")) params["at"] = Json::array({measure()});
    return call("dose.commission", params);
  }

  std::vector<std::string> changes;
  Scratch scratch;
  std::string records = scratch.path("records.db");

 private:
  std::optional<WholeCabinet> cabinet_;
  std::optional<rpc::Dispatcher> dispatcher_;
};

}  // namespace sterild::test
