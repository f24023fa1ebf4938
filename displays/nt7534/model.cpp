#include "displays/nt7534/model.hpp"

#include <utility>

namespace sterild::nt7534 {
namespace {

constexpr unsigned fully_powered = 0b111;

}  // namespace

Model::Model(const Config& config) : config_{config} {
  for (auto& page : ram_) page.fill(0xA5);  // undefined at power-on
}

void Model::decode(const mock::LineEvent& event) {
  check_timing(event);
  const bool in_reset = config_.reset && !event.levels.is_high(*config_.reset);
  if (in_reset) {
    soft_ = {};
    hard_ = {};
  }
  if (config_.spi) return;
  if (event.raises(config_.cs) && bits_ != 0) violate("deselected in the middle of a byte");
  if (in_reset || event.levels.is_high(config_.cs)) bits_ = 0;
  if (event.levels.is_high(config_.cs) || !event.raises(config_.clk)) return;
  if (in_reset) return violate("written to during reset");

  shifted_ = (shifted_ << 1U | sample({&config_.sid, 1})) & 0xFFU;
  bits_ = (bits_ + 1) % 8;
  if (bits_ == 0) event.levels.is_high(config_.rs) ? store(shifted_) : execute(shifted_, event.at);
}

// SPI selects the chip for the length of a message, and RS is a line as ever.
void Model::decode_message(const mock::Message& message) {
  const auto& lines = last_event();
  if (config_.reset && !lines.levels.is_high(*config_.reset)) return violate("written to during reset");
  require(message.byte_time / 8, 120ns, "clock cycle");
  require(message.began - lines.at + steady_for(config_.rs), 30ns, "RS set-up");
  for (std::size_t index = 0; index < message.bytes.size(); ++index) {
    sampled_at_ = message.end_of(index);
    lines.levels.is_high(config_.rs) ? store(message.bytes[index]) : execute(message.bytes[index], sampled_at_);
  }
}

void Model::check_timing(const mock::LineEvent& event) {
  if (config_.reset && event.raises(*config_.reset))
    require(previous_level_lasted(*config_.reset), 10us, "reset pulse");

  if (config_.spi && event.changes(config_.rs)) require(event.at - sampled_at_, 20ns, "hold");
  if (config_.spi) return;
  // In the worst order, a chip that is selected on either side of a write is selected during it.
  if (event.levels.is_high(config_.cs) && !event.changes(config_.cs)) return;
  if (event.raises(config_.clk)) {
    require(steady_for(config_.cs), 20ns, "CS set-up");
    require(steady_for(config_.sid), 30ns, "data set-up");
    require(steady_for(config_.rs), 30ns, "RS set-up");
    require(previous_level_lasted(config_.clk), 60ns, "clock low");
    if (config_.reset) require(steady_for(*config_.reset), 1us, "wait after reset");
    sampled_at_ = event.at;
    return;
  }
  if (event.lowers(config_.clk)) require(event.at - sampled_at_, 60ns, "clock high");
  if (event.changes(config_.sid) || event.changes(config_.rs)) require(event.at - sampled_at_, 20ns, "hold");
  if (event.raises(config_.cs)) require(event.at - sampled_at_, 40ns, "CS hold");
}

// The column address counts up after each byte, and stops at the last column.
void Model::store(unsigned byte) {
  if (soft_.page >= ram_.size() || soft_.column >= ram_[0].size()) return violate("data for an address beyond the RAM");
  ram_[soft_.page][soft_.column] = static_cast<std::uint8_t>(byte);
  if (soft_.column < 0x83) ++soft_.column;
}

void Model::execute(unsigned command, Instant at) {
  if (const auto first = std::exchange(hard_.awaits_operand, 0)) {
    if (first == 0x81) soft_.volume = command % 64;
    return;
  }
  if (execute_with_value(command, at)) return;

  const bool odd = command % 2 == 1;
  switch (command) {
    case 0x81:
    case 0x85:
    case 0xAD:
    case 0xD3:
    case 0xE6: hard_.awaits_operand = command; break;
    case 0x82:
    case 0x83: hard_.partial = odd; break;
    case 0xA0:
    case 0xA1: hard_.reverse_segments = odd; break;
    case 0xA2:
    case 0xA3: hard_.seventh_bias = odd; break;
    case 0xA4:
    case 0xA5: hard_.all_dots = odd; break;
    case 0xA6:
    case 0xA7: hard_.reversed = odd; break;
    case 0xAE: hard_.on = false; break;
    case 0xAF:
      if (!hard_.on) require(at - powered_up_at_, 50ms, "wait for the supplies");
      hard_.on = true;
      check_voltage();
      break;
    case 0xE0:
    case 0xEE: soft_.read_modify_write = command == 0xE0; break;
    case 0xE2: soft_ = {}; break;
    case 0xF0: soft_.test_mode = false; break;
    case 0x84:
    case 0xAC:
    case 0xE3:
    case 0xE4:
    case 0xE5: break;  // nothing that shows
    default:
      soft_.test_mode = soft_.test_mode || command > 0xF0;
      violate(command > 0xF0 ? "a factory test command" : "not a command");
  }
}

bool Model::execute_with_value(unsigned command, Instant at) {
  if (command <= 0x18) {
    const auto column =
        command < 0x10 ? (soft_.column & 0xF0U) | command : (soft_.column & 0x0FU) | (command % 16) << 4U;
    if (!soft_.read_modify_write) soft_.column = column;
  } else if (command >> 3U == 0b00100) {
    soft_.ratio = command % 8;
  } else if (command >> 3U == 0b00101) {
    if (hard_.power != command % 8) powered_up_at_ = at;
    hard_.power = command % 8;
    check_voltage();
  } else if (command >> 6U == 0b01) {
    soft_.start_line = command % 64;
  } else if (command >= 0xB0 && command <= 0xB8) {
    soft_.page = command % 16;
  } else if (command >> 4U == 0b1100) {
    soft_.reverse_commons = (command & 0x08U) != 0;
  } else {
    return command >> 4U == 0b0011;  // the duty and bias of a partial display
  }
  return true;
}

void Model::check_voltage() {
  const auto millivolts = (6 + soft_.ratio) * (99 + soft_.volume) * 1050 / 162;
  if (hard_.power == fully_powered && millivolts > 12'000) violate("more than 12 V on the glass");
}

bool Model::dot_at(Point dot) const {
  const auto& glass = config_.geometry;
  auto column = dot.x + glass.column_offset;
  if (hard_.reverse_segments != glass.reverse_segments) column = 131 - column;
  auto scanned = (dot.y + 64 - glass.start_line) % 64;
  if (soft_.reverse_commons != glass.reverse_commons) scanned = 63 - scanned;

  const auto line = (soft_.start_line + static_cast<unsigned>(scanned)) % 64;
  const bool stored = (ram_[line / 8][static_cast<unsigned>(column)] & (1U << (line % 8))) != 0;
  return hard_.all_dots || stored != hard_.reversed;
}

// The glass is taken to be legible only at the drive that the settings give.
displays::Glass Model::render() const {
  const bool driven = std::cmp_equal(soft_.ratio, config_.drive.regulator) &&
                      std::cmp_equal(soft_.volume, config_.drive.contrast) &&
                      hard_.seventh_bias == (config_.drive.bias == 7) && hard_.power == fully_powered;
  const bool visible = driven && hard_.on && !hard_.partial && !soft_.test_mode;
  return {Bitmap::from({128, 64}, [&](Point dot) { return visible && dot_at(dot); })};
}

void Model::scramble(Random& random) {
  for (auto* flag : {&soft_.read_modify_write, &soft_.reverse_commons, &soft_.test_mode, &hard_.on, &hard_.reversed,
                     &hard_.all_dots, &hard_.reverse_segments, &hard_.seventh_bias, &hard_.partial}) {
    if (one_in(8, random)) *flag = !*flag;
  }
  if (one_in(2, random)) soft_.start_line = below(64, random);
  if (one_in(8, random)) soft_.volume = below(64, random);
  if (one_in(8, random)) soft_.ratio = below(8, random);
  if (one_in(8, random)) hard_.power = below(8, random);
  if (one_in(2, random)) hard_.awaits_operand = std::array{0x81U, 0x85U, 0xADU, 0xD3U, 0xE6U}[below(5, random)];
  soft_.page = below(9, random);
  soft_.column = below(132, random);
  for (auto& page : ram_) spoil(page, 8, random);
}

}  // namespace sterild::nt7534
