#pragma once

#include <cstdint>
#include <deque>
#include <random>
#include <string>
#include <vector>

#include "displays/bus/model.hpp"
#include "displays/lt7688/screen.hpp"
#include "hal/time.hpp"

namespace sterild::lt7688 {

// An FSD043 as its UART sees it, with a parser of its own and every trap that is known of its firmware.
class Model {
 public:
  static constexpr Duration boot_time = 800ms;

  Model(Flash flash, unsigned baud);

  // Bytes that the host began to send at `now`.
  void receive(std::string_view bytes, Instant now);

  // What has finished arriving at the host by `now`.
  [[nodiscard]] std::string take_output(Instant now);
  [[nodiscard]] Instant next_output() const { return output_.empty() ? never : output_.front().due; }

  // A finger comes down, and is lifted, or slides off.
  void press(Point at, Instant now);
  void lift(Instant now, bool slides_off = false);

  void restart(Instant now);
  void set_blank(bool blank) { blank_ = blank; }

  // From now on, `percent` of what the module sends is dropped, doubled or corrupted.
  void set_loss(unsigned percent, std::uint32_t seed);

  [[nodiscard]] unsigned baud() const { return baud_; }
  [[nodiscard]] const Flash& flash() const { return flash_; }
  [[nodiscard]] const Screen& screen() const { return screen_; }
  [[nodiscard]] int brightness() const { return on_ ? brightness_ : 0; }
  [[nodiscard]] const displays::Violations& violations() const { return violations_; }

 private:
  struct Output {
    Instant due;
    std::string bytes;
  };

  void take_frame(std::string_view frame, Instant at);
  [[nodiscard]] unsigned execute(unsigned command, unsigned number, std::string_view parameters);
  [[nodiscard]] unsigned use_item(const StoredItem& item, std::string_view parameters);
  [[nodiscard]] const StoredItem* stored(unsigned command, unsigned number) const;
  void send(const std::string& body, Instant at);
  void report(unsigned command, unsigned number, unsigned code, Instant at);
  [[nodiscard]] Duration on_the_wire(std::size_t bytes) const;

  Flash flash_;
  unsigned baud_;
  bool blank_ = false;
  bool on_ = true;
  int brightness_ = 15;
  Screen screen_;
  std::vector<const StoredItem*> armed_;
  const StoredItem* touched_ = nullptr;

  std::string input_;
  Instant heard_until_;
  Instant booted_at_;
  Instant busy_until_;
  Instant sending_until_;
  std::deque<Output> output_;

  unsigned loss_percent_ = 0;
  std::mt19937 random_;
  displays::Violations violations_;
};

}  // namespace sterild::lt7688
