#include "displays/nt7534/link.hpp"

#include <utility>
#include <vector>

namespace sterild::nt7534 {
namespace {

// The clock is high for 60 ns and low for as long. That is also more than any set-up or hold time.
constexpr auto half_cycle = 60ns;

class BitBangedLink final : public Link {
 public:
  BitBangedLink(displays::Bus& bus, Config config) : bus_{bus}, config_{std::move(config)} {}

  // The chip samples as the clock rises, so everything else shares the write in which it falls.
  void send(Level rs, hal::Bytes bytes) override {
    const auto hold = half_cycle * config_.slowdown;
    const auto selected = Levels{config_.cs, Level::low}.with(config_.clk, Level::low).with(config_.rs, rs);
    for (const auto byte : bytes) {
      for (unsigned bit = 0x80; bit != 0; bit >>= 1U) {
        bus_.write(selected.with(config_.sid, high_if((byte & bit) != 0)), hold);
        bus_.write({config_.clk, Level::high}, hold);
      }
    }
  }

  void finish() override { bus_.write({config_.cs, Level::high}, half_cycle * config_.slowdown); }

 private:
  displays::Bus& bus_;
  Config config_;
};

// Bytes with the same RS share a message, since a message costs as much time as dozens of bytes.
class SpiLink final : public Link {
 public:
  SpiLink(displays::Bus& bus, const Config& config)
      : bus_{bus}, port_{bus, *config.spi}, rs_pin_{config.rs}, hold_{half_cycle * config.slowdown} {}

  void send(Level rs, hal::Bytes bytes) override {
    if (rs != rs_) finish();
    rs_ = rs;
    message_.insert(message_.end(), bytes.begin(), bytes.end());
  }

  void finish() override {
    const auto message = std::exchange(message_, {});
    if (message.empty()) return;
    bus_.write({rs_pin_, rs_}, hold_);
    port_.send(message);
    bus_.hold_until(bus_.written_at() + hold_);
  }

 private:
  displays::Bus& bus_;
  displays::Bus::Port port_;
  Pin rs_pin_;
  Duration hold_;
  Level rs_ = Level::low;
  std::vector<std::uint8_t> message_;
};

}  // namespace

Levels idle_levels(const Config& config) {
  Levels levels{config.rs, Level::low};
  if (!config.spi)
    levels = levels.with(config.clk, Level::low).with(config.sid, Level::low).with(config.cs, Level::high);
  return config.reset ? levels.with(*config.reset, Level::high) : levels;
}

std::unique_ptr<Link> make_link(displays::Bus& bus, const Config& config) {
  if (config.spi) return std::make_unique<SpiLink>(bus, config);
  return std::make_unique<BitBangedLink>(bus, config);
}

}  // namespace sterild::nt7534
