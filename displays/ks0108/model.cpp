#include "displays/ks0108/model.hpp"

#include <utility>

namespace sterild::ks0108 {

Model::Model(Config config) : config_{std::move(config)} {
  for (auto& chip : chips_) {
    for (auto& page : chip.ram) page.fill(0x5A);  // undefined at power-on
  }
}

void Model::decode(const mock::LineEvent& event) {
  const std::array address{config_.rs, config_.cs1, config_.cs2};
  check_strobe(
      config_.e, address, config_.data,
      {.address_setup = 140ns, .high = 450ns, .low = 450ns, .cycle = 1000ns, .data_setup = 200ns, .hold = 10ns});

  if (config_.reset && event.raises(*config_.reset)) require(previous_level_lasted(*config_.reset), 1us, "reset pulse");
  if (config_.reset && !event.levels.is_high(*config_.reset)) {
    for (auto& chip : chips_) {
      chip.on = false;
      chip.start_line = 0;
    }
    if (event.lowers(config_.e)) violate("written to during reset");
  } else if (event.lowers(config_.e)) {
    latch(event);
  }
}

void Model::latch(const mock::LineEvent& event) {
  if (event.levels.at(config_.cs1) == event.levels.at(config_.cs2)) return violate("both halves selected, or neither");
  auto& chip = chips_[event.levels.at(config_.cs1) == config_.cs1_for_left ? 0 : 1];
  if (event.at < chip.busy_until) return violate("written to while busy");  // and ignored

  // The chips are clocked at half of the 315 kHz oscillator, and work for up to three clocks.
  chip.busy_until = event.at + Duration{1s} * 3 * 2 / 315'000;
  const auto byte = sample(config_.data);
  if (!event.levels.is_high(config_.rs)) return execute(chip, byte);
  chip.ram[chip.page][chip.column] = static_cast<std::uint8_t>(byte);
  chip.column = (chip.column + 1) % 64;
}

void Model::execute(Controller& chip, unsigned instruction) {
  if (instruction >> 1U == 0b0011111) {
    chip.on = instruction % 2 == 1;
  } else if (instruction >> 6U == 0b01) {
    chip.column = instruction % 64;
  } else if (instruction >> 3U == 0b10111) {
    chip.page = instruction % 8;
  } else if (instruction >> 6U == 0b11) {
    chip.start_line = instruction % 64;
  } else {
    violate("not an instruction");
  }
}

displays::Glass Model::render() const {
  return {Bitmap::from({128, 64}, [&](Point dot) {
    const auto& chip = chips_[dot.x < 64 ? 0 : 1];
    const auto line = (static_cast<unsigned>(dot.y) + chip.start_line) % 64;
    return chip.on && (chip.ram[line / 8][static_cast<unsigned>(dot.x) % 64] & (1U << (line % 8))) != 0;
  })};
}

void Model::scramble(Random& random) {
  for (auto& chip : chips_) {
    if (one_in(4, random)) chip.on = !chip.on;
    if (one_in(2, random)) chip.start_line = below(64, random);
    chip.page = below(8, random);
    chip.column = below(64, random);
    for (auto& page : chip.ram) spoil(page, 8, random);
  }
}

}  // namespace sterild::ks0108
