#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "daemon/panel/appliance.hpp"
#include "daemon/protocol/commands.hpp"
#include "daemon/settings/load.hpp"

namespace sterild {

// Takes over from the settings file what needs no line to be requested anew: the name, programs, languages, and how
// screens look.
class Reloader {
 public:
  using Result = protocol::Reloaded;
  using Answer = std::variant<Result, Refused>;

  Reloader(settings::Settings& running, std::function<settings::Loaded()> load, Appliance& appliance, EventLoop& loop,
           Log& log, std::function<void(const Actor& by)> on_applied = {});

  // The file is read on a worker, so that a slow disk holds up no `stop`. One with errors changes nothing.
  void reload(std::function<void(const Answer&)> reply, Actor by = {});

 private:
  struct Asker {
    std::function<void(const Answer&)> reply;
    Actor by;
  };

  void read();
  Answer take(settings::Loaded loaded);
  void apply();

  settings::Settings& running_;
  std::function<settings::Loaded()> load_;
  Appliance& appliance_;
  EventLoop& loop_;
  Log& log_;
  std::function<void(const Actor&)> on_applied_;
  std::optional<settings::Settings> waiting_;
  Actor waiting_for_;
  std::unique_ptr<Timer> soon_;
  std::vector<Asker> askers_;  // those who wait for the next reading
  std::vector<Asker> being_served_;
  std::unique_ptr<Worker> worker_;
};

}  // namespace sterild
