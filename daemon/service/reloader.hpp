#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "daemon/cabinet/appliance.hpp"
#include "daemon/settings/load.hpp"

namespace sterild {

// Takes over from the settings file what needs no line to be requested anew: programs, languages, and how screens look.
class Reloader {
 public:
  struct Result {
    bool applied = false;                    // if not, it will be when the cycle under way ends
    std::vector<std::string> needs_restart;  // keys that have changed, and stay as they were
  };

  Reloader(settings::Settings& running, std::function<settings::Loaded()> load, Appliance& appliance, EventLoop& loop,
           Log& log);

  // Throws Refused, and changes nothing, if the file has errors.
  Result reload();

 private:
  void apply();

  settings::Settings& running_;
  std::function<settings::Loaded()> load_;
  Appliance& appliance_;
  Log& log_;
  std::optional<settings::Settings> waiting_;
  std::unique_ptr<Timer> soon_;
};

}  // namespace sterild
