#include "daemon/sterilctl/panel/live.hpp"

#include <iostream>

#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/panel/view.hpp"
#include "daemon/sterilctl/terminal.hpp"

namespace sterild::cli {
namespace {

namespace methods = protocol::methods;

constexpr auto refresh_period = 100ms;
constexpr auto note_time = 3s;

void act_on(char key, const protocol::Status& status, client::Client& client) {
  using protocol::Button;
  using protocol::sim::DoorMove;
  switch (key) {
    case 's': client.call(methods::press, {Button::start}); break;
    case 'h': client.call(methods::press, {.button = Button::start, .is_long = true}); break;
    case 'p': client.call(methods::press, {Button::program}); break;
    case 'x': client.call(methods::stop); break;
    case 'a': client.call(methods::ack); break;
    case 'd':
      client.call(methods::sim_door, {status.door == cycle::Door::open ? DoorMove::close : DoorMove::open});
      break;
    case 'n': client.call(methods::sim_noise); break;
    default:
      if (const auto index = static_cast<std::size_t>(key - first_guard_key); index < status.guards.size()) {
        const auto& guard = status.guards[index];
        using protocol::sim::GuardMove;
        client.call(methods::sim_guard,
                    {guard.name, guard.safe || guard.safe_in ? GuardMove::unsafe : GuardMove::safe});
      }
      if (const auto index = static_cast<std::size_t>(key - '1'); index < protocol::touch_button_names.size())
        client.call(methods::sim_touch, {static_cast<protocol::TouchButton>(index)});
  }
}

void interact(client::Client& client, Instant until) {
  const auto now = std::chrono::steady_clock::now;
  FullScreen screen;
  std::size_t page = 0;
  std::string note;
  Instant note_until;
  while (now() < until) {
    const auto panel = client.call(methods::panel);
    screen.draw(live_panel(panel, terminal_size().value_or(Size{}), page, now() < note_until ? note : ""));

    const auto key = screen.read_key(now() + refresh_period).value_or('\0');
    if (key == 'q' || key == FullScreen::quit) return;
    if (key == '\t') ++page;
    try {
      act_on(key, panel.status, client);
    } catch (const Refused& refused) {
      note = refused.what();
      note_until = now() + note_time;
    }
  }
}

}  // namespace

void run_live_panel(client::Client& client, std::optional<Duration> time) {
  interact(client, time ? std::chrono::steady_clock::now() + *time : never);
  std::cout << status_line(client.call(methods::status)) << '\n';  // so that nobody leaves a cycle running unawares
}

}  // namespace sterild::cli
