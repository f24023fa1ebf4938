#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "daemon/cabinet/status.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/panel/screens/message.hpp"
#include "displays/bus/lcds.hpp"

namespace sterild::screens {

// Keeps each LCD showing the status or, while nothing is going on, what a user has put there. An OLED is dimmed
// once it has shown the same for a while, unless that is something which nobody may miss.
class Screens {
 public:
  static constexpr Duration page_time = 2s;

  Screens(const settings::Settings& settings, EventLoop& loop, displays::Lcds& lcds);

  void show(const Status& status);

  // Shows `pages` in turn, until release(), a cycle or a fault. Throws Refused during either of those. They wait
  // behind NOT FINISHED until that is acknowledged.
  void put(std::size_t lcd, std::vector<displays::Frame> pages);
  void release(std::size_t lcd);

 private:
  struct Screen {
    const settings::Display* display = nullptr;
    std::optional<displays::Frame> shown;
    std::optional<Message> drawn;            // if that frame is a picture of the status
    std::vector<displays::Frame> own_pages;  // the first is on show
    std::unique_ptr<Timer> page_turn;
    settings::Presentation presentation;  // a reload may change it
    std::optional<Duration> dim_after;    // none while it must stay bright
    std::unique_ptr<Timer> dimmer;
  };

  void refresh(std::size_t lcd);

  const settings::Settings& settings_;
  EventLoop& loop_;
  displays::Lcds& lcds_;
  Status status_;
  std::vector<Screen> screens_;
};

}  // namespace sterild::screens
