#include "tests/support/wired_tft.hpp"

#include "daemon/panel/touch/artwork.hpp"
#include "hal/error.hpp"

namespace sterild::test {

class WiredTft::Port final : public SerialPort {
 public:
  explicit Port(WiredTft& tft) : tft_{tft} {}

  void write(std::string_view bytes) override {
    tft_.loop_.manual_clock().wait_until(tft_.loop_.now() + std::exchange(tft_.stall_before_next_write, 0s));
    tft_.frames.emplace_back(bytes);
    if (!tft_.wire_cut) tft_.model->receive(bytes, tft_.loop_.now());
    tft_.output_->set(tft_.model->next_output());
  }

  bool has_input() override { return !tft_.wire_cut && tft_.model->next_output() <= tft_.loop_.now(); }

 private:
  WiredTft& tft_;
};

WiredTft::WiredTft(ManualLoop& loop, const settings::Settings& settings)
    : loop_{loop}, output_{loop.timer([this] { pump(); })} {
  for (const auto& display : settings.displays) {
    if (const auto* screen = std::get_if<settings::TouchScreen>(&display.device))
      model.emplace(touch::flash_for(screen->layout), screen->timing.baud);
  }
  loop.serial_ports = [this](const std::string& /*path*/, unsigned /*baud*/, auto on_bytes, auto on_failure) {
    if (!plugged_) throw hal::Error{"no such port"};
    on_bytes_ = std::move(on_bytes);
    on_failure_ = std::move(on_failure);
    return std::make_unique<Port>(*this);
  };
}

void WiredTft::unplug() {
  plugged_ = false;
  on_bytes_ = {};
  on_failure_("the port is gone");
}

void WiredTft::plug_in() {
  plugged_ = true;
  model->restart(loop_.now());
  pump();
}

void WiredTft::pump() {
  const auto bytes = model->take_output(loop_.now());
  if (on_bytes_ && !wire_cut && !bytes.empty()) on_bytes_(bytes);
  output_->set(model->next_output());
}

}  // namespace sterild::test
