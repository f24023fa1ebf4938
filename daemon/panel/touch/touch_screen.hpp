#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "daemon/panel/touch/scene.hpp"
#include "daemon/panel/touch/touch_buttons.hpp"
#include "displays/frame.hpp"

namespace sterild::touch {

// The touch TFT as a front panel. A failing module is reported in the status, and never affects a cycle.
class TouchScreen {
 public:
  // Opens the module's port, or throws hal::Error.
  using OpenPort = std::function<std::unique_ptr<SerialPort>(SerialPort::OnBytes, SerialPort::OnFailure)>;

  TouchScreen(const settings::Display& display, std::size_t display_index, OpenPort open_port, EventLoop& loop,
              Cabinet& cabinet, std::function<void(const Refused&)> on_refusal);

  void show(const Status& status);

  // Up to three lines in place of the status, on the same terms as on an LCD. Throws Refused.
  void put(displays::TextFrame lines);
  void release();

  // Draws at full brightness, and starts the wait for dimming anew.
  void wake();

  // Calls `done` once the module shows the latest status, or has failed to.
  void finish(Task done);

  [[nodiscard]] lt7688::Screen intended() const { return preview(settings_.layout, scene_); }
  [[nodiscard]] int brightness() const {
    return dimmed_ ? std::min(settings_.dim_brightness, settings_.brightness) : settings_.brightness;
  }

 private:
  void open();
  void unplugged(std::string why);
  void receive(std::string_view bytes);
  void redraw();
  void drive();
  void report_health();

  const settings::TouchScreen& settings_;
  const Language& language_;
  std::size_t display_index_;
  OpenPort open_port_;
  EventLoop& loop_;
  Cabinet& cabinet_;

  lt7688::Driver driver_;
  TouchButtons buttons_;
  Status status_;
  std::optional<displays::TextFrame> own_lines_;
  std::vector<lt7688::Layer> scene_;
  bool dimmed_ = false;
  bool input_is_outdated_ = false;  // what waits in the port may be from before the door last moved
  std::string port_problem_;
  Task on_finished_;
  Instant finish_by_ = never;

  std::unique_ptr<SerialPort> port_;
  std::unique_ptr<Timer> poll_;
  std::unique_ptr<Timer> reopen_;
  std::unique_ptr<Timer> dim_;
};

}  // namespace sterild::touch
