#pragma once

#include <optional>
#include <vector>

#include "daemon/cabinet/status.hpp"
#include "displays/bus/lcds.hpp"

namespace sterild::screens {

// Keeps each LCD showing the status.
class Screens {
 public:
  Screens(const settings::Settings& settings, displays::Lcds& lcds);

  void show(const Status& status);

 private:
  const settings::Settings& settings_;
  displays::Lcds& lcds_;
  std::vector<std::optional<displays::Frame>> shown_;
};

}  // namespace sterild::screens
