#include "daemon/sterilctl/panel/live.hpp"

#include <iostream>

#include "daemon/settings/touch_layout.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/panel/view.hpp"
#include "daemon/sterilctl/terminal.hpp"

namespace sterild::cli {
namespace {

constexpr auto refresh_period = 100ms;
constexpr auto note_time = 3s;

void act_on(char key, const Json& status, Client& client) {
  switch (key) {
    case 's': client.call("press", {{"button", "start"}}); break;
    case 'h': client.call("press", {{"button", "start"}, {"long", true}}); break;
    case 'p': client.call("press", {{"button", "program"}}); break;
    case 'x': client.call("stop"); break;
    case 'a': client.call("ack"); break;
    case 'd': client.call("sim.door", {{"state", status["door"] == "open" ? "close" : "open"}}); break;
    case 'n': client.call("sim.noise"); break;
    default:
      if (const auto index = static_cast<std::size_t>(key - '1'); index < settings::touch_button_names.size()) {
        client.call("sim.touch", {{"button", settings::touch_button_names[index]}});
      }
  }
}

void interact(Client& client, Instant until) {
  const auto now = std::chrono::steady_clock::now;
  FullScreen screen;
  std::size_t page = 0;
  std::string note;
  Instant note_until;
  while (now() < until) {
    const auto panel = client.call("panel");
    screen.draw(live_panel(panel, terminal_size().value_or(Size{}), page, now() < note_until ? note : ""));

    const auto key = screen.read_key(now() + refresh_period).value_or('\0');
    if (key == 'q' || key == FullScreen::quit) return;
    if (key == '\t') ++page;
    try {
      act_on(key, panel["status"], client);
    } catch (const Failure& failure) {
      if (failure.code() == Exit::unreachable) throw;
      note = failure.what();
      note_until = now() + note_time;
    }
  }
}

}  // namespace

void run_live_panel(Client& client, std::optional<Duration> time) {
  interact(client, time ? std::chrono::steady_clock::now() + *time : never);
  std::cout << status_line(client.call("status")) << '\n';  // so that nobody leaves a cycle running unawares
}

}  // namespace sterild::cli
