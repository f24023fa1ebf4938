#include "daemon/service/reloader.hpp"

#include <fmt/ranges.h>

#include <utility>

namespace sterild {

constexpr std::size_t most_askers = 16;

Reloader::Reloader(settings::Settings& running, std::function<settings::Loaded()> load, Appliance& appliance,
                   EventLoop& loop, Log& log, std::function<void(const Actor&)> on_applied)
    : running_{running},
      load_{std::move(load)},
      appliance_{appliance},
      loop_{loop},
      log_{log},
      on_applied_{std::move(on_applied)},
      soon_{loop.timer([this] { apply(); })} {
  appliance.cabinet().observe([this, &loop](const Status& status) {
    if (waiting_ && !status.under_way()) soon_->set(loop.now());
  });
}

void Reloader::reload(std::function<void(const Answer&)> reply, Actor by) {
  if (askers_.size() >= most_askers)
    return reply(Refused{refusals::overloaded, "too many reloads are waiting for the disk"});
  askers_.push_back({std::move(reply), std::move(by)});
  read();
}

void Reloader::read() {
  if (!being_served_.empty() || askers_.empty()) return;
  being_served_.swap(askers_);
  if (!worker_) worker_ = loop_.worker("reload");
  worker_->run([this, load = load_]() -> Task {
    return [this, loaded = load()] {
      const auto answer = take(loaded);
      for (const auto& asker : std::exchange(being_served_, {})) asker.reply(answer);
      read();
    };
  });
}

Reloader::Answer Reloader::take(settings::Loaded loaded) {
  for (const auto& error : loaded.errors) log_.error(error);
  if (!loaded.settings)
    return Refused{refusals::bad_settings, fmt::format("keeping the old settings: {}", fmt::join(loaded.errors, "; "))};
  for (const auto& warning : loaded.warnings) log_.warn(warning);

  const auto& cabinet = appliance_.cabinet();
  Result result{!cabinet.status().under_way() && !cabinet.has_start_on_its_way(),
                running_.needs_restart(*loaded.settings)};
  const auto notice =
      fmt::format("changes to {} take effect when the daemon is restarted", fmt::join(result.needs_restart, ", "));
  appliance_.cabinet().set_warning("restart_needed",
                                   result.needs_restart.empty() ? std::nullopt : std::optional{notice});

  waiting_ = std::move(loaded.settings);
  waiting_for_ = being_served_.front().by;
  if (!result.applied) log_.info("the new settings will apply when this cycle ends");
  apply();
  return result;
}

void Reloader::apply() {
  if (!waiting_ || appliance_.cabinet().status().under_way()) return;
  // That start was made of the old settings, and must be recorded under them.
  if (appliance_.cabinet().has_start_on_its_way()) return soon_->set(loop_.now() + 10ms);
  running_.take(*std::exchange(waiting_, std::nullopt));
  if (on_applied_) on_applied_(waiting_for_);
  appliance_.settings_changed();
  log_.info("settings reloaded");
}

}  // namespace sterild
