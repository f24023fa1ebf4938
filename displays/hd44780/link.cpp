#include "displays/hd44780/link.hpp"

#include <utility>

namespace sterild::hd44780 {
namespace {

class ParallelLink final : public Link {
 public:
  ParallelLink(displays::Bus& bus, Config config)
      : bus_{bus}, config_{std::move(config)}, powered_at_{bus.written_at()} {}

  void prepare(Duration since_power) override { ready_at_ = std::max(ready_at_, powered_at_ + since_power); }

  // RS gets a write of its own, and so does the falling edge that latches.
  void strobe(Register target, unsigned bits, Duration busy_time) override {
    bus_.write({config_.rs, high_if(target == Register::data)}, rs_setup * config_.slowdown);
    bus_.hold_until(ready_at_);
    bus_.write(displays::spread(config_.data, bits).with(config_.e, Level::high), e_half_cycle * config_.slowdown);
    bus_.write({config_.e, Level::low}, e_half_cycle * config_.slowdown);
    ready_at_ = bus_.written_at() + busy_time;
  }

  void flush() override {}

 private:
  static constexpr auto rs_setup = 100ns;
  // E is high for 450 ns and low for as long. Data goes out as E rises, so this covers its set-up and hold too.
  static constexpr auto e_half_cycle = 500ns;

  displays::Bus& bus_;
  Config config_;
  Instant powered_at_;
  Instant ready_at_;
};

// A PCF8574 sets its eight pins at each byte of a message. So a strobe is two bytes, and a short wait is a few more.
class BackpackLink final : public Link {
 public:
  BackpackLink(displays::Bus& bus, Config config)
      : bus_{bus}, port_{bus, config.backpack->address}, config_{std::move(config)} {}

  // The expander wakes with every pin high, which to the display is a read. Ending that read before R/W falls latches
  // nothing. The module may have been plugged in at this very moment.
  void prepare(Duration since_power) override {
    const auto& rw = config_.backpack->rw;
    const auto at_rest = displays::spread(config_.data, 0xF).with(config_.e, Level::low).with(config_.rs, Level::high);
    message_.clear();
    append(rw ? at_rest.with(*rw, Level::high) : at_rest);
    append(at_rest);
    padding_ = 1;
    if (since_power > 0s) wait_between_messages(since_power);
  }

  // Padding goes before the strobe, where it also gives RS its set-up time.
  void strobe(Register target, unsigned bits, Duration busy_time) override {
    const auto levels = displays::spread(config_.data, bits).with(config_.rs, high_if(target == Register::data));
    if (message_.size() + padding_ + 2 > longest_message) flush();
    for (; padding_ > 0; --padding_) append(levels);
    append(levels.with(config_.e, Level::high));
    append(levels);
    if (busy_time == 0s) return;
    padding_ = 1;
    if (busy_time > longest_padded_wait) return wait_between_messages(busy_time);
    // The next strobe's own two bytes are part of the wait.
    while (quickest_byte * static_cast<int>(padding_ + 2) < busy_time) ++padding_;
  }

  void flush() override {
    if (!message_.empty()) port_.send(std::exchange(message_, {}));
  }

 private:
  // At 400 kHz. The expander is rated for 100 kHz, but a bus is often made faster for an OLED's sake.
  static constexpr auto quickest_byte = 22'500ns;
  static constexpr auto longest_padded_wait = 1ms;
  // This holds every cell of a 20x4. It takes 38 ms at 100 kHz, for which a UV sensor on the same bus may have to wait.
  static constexpr std::size_t longest_message = 420;

  // Pins that are not named are low, but for the backlight's.
  void append(Levels levels) {
    const auto& backpack = *config_.backpack;
    message_.push_back(static_cast<std::uint8_t>(levels.with(backpack.backlight.levels(backpack.is_lit)).high()));
  }

  void wait_between_messages(Duration time) {
    flush();
    bus_.hold_until(bus_.written_at() + time);
  }

  displays::Bus& bus_;
  displays::Bus::Port port_;
  Config config_;
  std::vector<std::uint8_t> message_;
  std::size_t padding_ = 0;
};

}  // namespace

Levels idle_levels(const Config& config) {
  if (config.backpack) return {};
  return displays::spread(config.data, 0).with(config.rs, Level::low).with(config.e, Level::low);
}

std::unique_ptr<Link> make_link(displays::Bus& bus, const Config& config) {
  if (config.backpack) return std::make_unique<BackpackLink>(bus, config);
  return std::make_unique<ParallelLink>(bus, config);
}

}  // namespace sterild::hd44780
