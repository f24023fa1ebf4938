#include "daemon/service/reloader.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace sterild {
namespace {

using settings::Display;
using settings::Settings;
using settings::TouchScreen;

constexpr std::size_t most_askers = 16;

bool same_hardware(const Display& first, const Display& second) {
  if (first.name != second.name || first.model != second.model) return false;
  if (first.lcd() != nullptr) return *first.lcd() == *second.lcd();
  const auto fixed = [](const Display& display) {
    const auto& screen = std::get<TouchScreen>(display.device);
    return std::tie(screen.port, screen.timing, screen.layout);
  };
  return fixed(first) == fixed(second);
}

std::vector<std::string> fixed_keys_that_differ(const Settings& running, const Settings& wanted) {
  std::vector<std::string> keys;
  const auto compare = [&](const char* key, auto part) {
    if (part(running) != part(wanted)) keys.emplace_back(key);
  };
  compare("gpio", [](const Settings& each) { return each.chip; });
  compare("lamp", [](const Settings& each) {
    return std::tie(each.wiring.relays, each.rules.warning, each.wiring.heartbeat, each.rules.max_on,
                    each.rules.min_off, each.rules.max_pause, each.wiring.sense, each.rules.strike_time,
                    each.rules.afterglow, each.rules.require_light, each.rules.irradiance, each.rules.warm_up,
                    each.lamp);
  });
  compare("door", [](const Settings& each) {
    return std::tie(each.wiring.door(), each.wiring.contacts[cycle::Contact::second_channel], each.rules.on_close,
                    each.rules.contacts.longest_disagreement, each.rules.contacts.open_between_cycles);
  });
  compare("guards", [](const Settings& each) {
    auto lines = each.wiring.contacts;
    cycle::door_channels.for_each([&](cycle::Contact channel) { lines[channel].reset(); });
    return std::tuple{each.guards, lines, each.rules.contacts.latching, each.rules.contacts.clear_for};
  });
  compare("remote", [](const Settings& each) { return std::tie(each.rules.remote_start, each.rules.arm_for); });
  compare("outputs", [](const Settings& each) { return each.outputs; });
  compare("sensor", [](const Settings& each) { return each.sensor; });
  compare("records", [](const Settings& each) { return each.records_required; });
  compare("buzzer", [](const Settings& each) { return each.buzzer; });
  compare("buttons", [](const Settings& each) { return each.buttons; });
  if (!std::ranges::equal(running.displays, wanted.displays, same_hardware)) keys.emplace_back("displays");
  return keys;
}

void take_looks(Display& running, const Display& wanted) {
  running.language = wanted.language;
  running.presentation = wanted.presentation;
  auto* screen = std::get_if<TouchScreen>(&running.device);
  const auto* wanted_screen = std::get_if<TouchScreen>(&wanted.device);
  if (screen == nullptr || wanted_screen == nullptr) return;
  screen->brightness = wanted_screen->brightness;
  screen->dim_brightness = wanted_screen->dim_brightness;
  screen->dim_after = wanted_screen->dim_after;
}

}  // namespace

Reloader::Reloader(Settings& running, std::function<settings::Loaded()> load, Appliance& appliance, EventLoop& loop,
                   Log& log)
    : running_{running},
      load_{std::move(load)},
      appliance_{appliance},
      loop_{loop},
      log_{log},
      soon_{loop.timer([this] { apply(); })} {
  appliance.cabinet().observe([this, &loop](const Status& status) {
    if (waiting_ && !status.under_way()) soon_->set(loop.now());
  });
}

void Reloader::reload(std::function<void(const Answer&)> reply) {
  if (askers_.size() >= most_askers)
    return reply(Refused{refusals::overloaded, "too many reloads are waiting for the disk"});
  askers_.push_back(std::move(reply));
  read();
}

void Reloader::read() {
  if (!being_served_.empty() || askers_.empty()) return;
  being_served_.swap(askers_);
  if (!worker_) worker_ = loop_.worker("reload");
  worker_->run([this, load = load_]() -> Task {
    return [this, loaded = load()] {
      const auto answer = take(loaded);
      for (const auto& reply : std::exchange(being_served_, {})) reply(answer);
      read();
    };
  });
}

Reloader::Answer Reloader::take(settings::Loaded loaded) {
  for (const auto& error : loaded.errors) log_.error(error);
  if (!loaded.settings)
    return Refused{refusals::bad_settings, fmt::format("keeping the old settings: {}", fmt::join(loaded.errors, "; "))};
  for (const auto& warning : loaded.warnings) log_.warn(warning);

  Result result{!appliance_.cabinet().status().under_way(), fixed_keys_that_differ(running_, *loaded.settings)};
  const auto notice =
      fmt::format("changes to {} take effect when the daemon is restarted", fmt::join(result.needs_restart, ", "));
  appliance_.cabinet().set_warning("restart_needed",
                                   result.needs_restart.empty() ? std::nullopt : std::optional{notice});

  waiting_ = std::move(loaded.settings);
  result.applied ? apply() : log_.info("the new settings will apply when this cycle ends");
  return result;
}

void Reloader::apply() {
  if (!waiting_ || appliance_.cabinet().status().under_way()) return;
  const auto wanted = *std::exchange(waiting_, std::nullopt);
  running_.name = wanted.name;
  running_.language = wanted.language;
  running_.programs = wanted.programs;
  running_.default_program = wanted.default_program;
  running_.display_repair = wanted.display_repair;
  for (auto& display : running_.displays) {
    const auto same = std::ranges::find(wanted.displays, display.name, &Display::name);
    if (same != wanted.displays.end()) take_looks(display, *same);
  }
  appliance_.settings_changed();
  log_.info("settings reloaded");
}

}  // namespace sterild
