#include "displays/oled/model.hpp"

#include <algorithm>
#include <utility>

namespace sterild::oled {

Model::Model(const Config& config)
    : is_sh1106_{config.chip == Chip::sh1106},
      glass_rows_{static_cast<unsigned>(config.height)},
      ram_columns_{is_sh1106_ ? 132U : 128U},
      pump_on_{is_sh1106_} {
  for (auto& page : ram_) page.fill(0xA5);  // undefined at power-on
}

// A control byte's bit 7 says that another one follows the next byte, and its bit 6 that the next byte is data.
void Model::decode_message(const mock::Message& message) {
  require(message.byte_time / 9, 2500ns, "I2C clock");
  for (auto rest = message.bytes; !rest.empty();) {
    const unsigned control = rest.front();
    if ((control & 0x3FU) != 0) violate("not a control byte");
    if (rest.size() == 1) violate("a control byte with nothing after it");
    const auto count = (control & 0x80U) != 0 ? std::min<std::size_t>(1, rest.size() - 1) : rest.size() - 1;
    for (const auto byte : rest.subspan(1, count)) (control & 0x40U) != 0 ? store(byte) : take_command_byte(byte);
    rest = rest.subspan(1 + count);
  }
}

void Model::take_command_byte(unsigned byte) {
  command_.push_back(byte);
  const auto wanted = operands_of(command_.front());
  if (wanted && command_.size() <= *wanted) return;
  const auto whole = std::exchange(command_, {});
  if (!wanted) return;
  *wanted == 0 ? execute(byte) : execute_with(whole.front(), {whole.begin() + 1, whole.end()});
}

// Nullopt for a command that only the other chip has.
std::optional<std::size_t> Model::operands_of(unsigned command) const {
  const auto only = [&](bool sh1106, std::size_t count) {
    return sh1106 == is_sh1106_ ? std::optional{count} : std::nullopt;
  };
  switch (command) {
    case 0x81:
    case 0xA8:
    case 0xD3:
    case 0xD5:
    case 0xD9:
    case 0xDA:
    case 0xDB: return 1;
    case 0x2E:
    case 0x2F: return only(false, 0);
    case 0x20:
    case 0x8D: return only(false, 1);
    case 0x21:
    case 0x22:
    case 0xA3: return only(false, 2);
    case 0x29:
    case 0x2A: return only(false, 5);
    case 0x26:
    case 0x27: return only(false, 6);
    case 0x30:
    case 0x31:
    case 0x32:
    case 0x33:
    case 0xE0:
    case 0xEE: return only(true, 0);
    case 0xAD: return only(true, 1);
    default: return 0;
  }
}

void Model::execute(unsigned command) {
  const bool odd = command % 2 == 1;
  if (command < 0x20) {
    const auto before = is_sh1106_ ? column_ : start_column_;
    start_column_ = command < 0x10 ? (before & 0xF0U) | command : (before & 0x0FU) | (command % 16) << 4U;
    if (addressing_ == Addressing::page) column_ = start_column_;
  } else if (command >> 6U == 0b01) {
    start_line_ = command % 64;
  } else if (command >> 3U == 0b10110) {
    if (addressing_ == Addressing::page) page_ = command % 8;
  } else if (command >> 4U == 0b1100) {
    reverse_commons_ = (command & 0x08U) != 0;
  } else {
    switch (command & 0xFEU) {
      case 0x2E: scrolling_ = odd; break;
      case 0xA0: reverse_segments_ = odd; break;
      case 0xA4: all_dots_ = odd; break;
      case 0xA6: inverted_ = odd; break;
      case 0xAE: on_ = odd; break;
      default:
        if (command >> 2U != 0b001100 && command != 0xE0 && command != 0xE3 && command != 0xEE)
          violate("not a command");
    }
  }
}

void Model::execute_with(unsigned command, const std::vector<unsigned>& operands) {
  const auto value = operands.front();
  switch (command) {
    case 0x20: addressing_ = static_cast<Addressing>(std::min(value % 4, 2U)); break;
    case 0x21: columns_ = {column_ = value % 128, operands.back() % 128}; break;
    case 0x22: pages_ = {page_ = value % 8, operands.back() % 8}; break;
    case 0x81: contrast_ = value; break;
    case 0x8D: pump_on_ = (value & 0x04U) != 0; break;
    case 0xAD: pump_on_ = value % 2 == 1; break;
    case 0xA8: scanned_rows_ = value % 64 + 1; break;
    case 0xD3: offset_ = value % 64; break;
    case 0xDA: alternate_commons_ = (value & 0x10U) != 0; break;
    default: break;  // the waveforms, and the ways of scrolling
  }
}

// An SH1106's column stops at the end of its RAM. An SSD1306's goes round.
void Model::store(std::uint8_t byte) {
  if (!command_.empty()) violate("data in the middle of a command");
  if (scrolling_) violate("data while scrolling");
  if (column_ >= ram_columns_) return violate("data for an address beyond the RAM");
  ram_[page_][column_] = byte;
  const auto step = [](unsigned& place, Range range, unsigned size) {
    const bool wraps = place == range.last;
    place = wraps ? range.first : (place + 1) % size;
    return wraps;
  };
  if (is_sh1106_) {
    ++column_;
  } else if (addressing_ == Addressing::page) {
    step(column_, {start_column_, 127}, 128);
  } else if (addressing_ == Addressing::horizontal) {
    if (step(column_, columns_, 128)) step(page_, pages_, 8);
  } else if (step(page_, pages_, 8)) {
    step(column_, columns_, 128);
  }
}

bool Model::dot_at(Point dot) const {
  const auto x = static_cast<unsigned>(dot.x) + (ram_columns_ - 128) / 2;
  const auto y = static_cast<unsigned>(dot.y);
  const auto column = reverse_segments_ ? x : ram_columns_ - 1 - x;
  const auto line = ((reverse_commons_ ? y : glass_rows_ - 1 - y) + start_line_ + offset_) % 64;
  return all_dots_ || ((ram_[line / 8][column] & (1U << (line % 8))) != 0) != inverted_;
}

// The glass is taken to be legible only if it is scanned as it is wired.
displays::Glass Model::render() const {
  const bool is_legible =
      on_ && pump_on_ && !scrolling_ && scanned_rows_ == glass_rows_ && alternate_commons_ == (glass_rows_ == 64);
  return {
      .dots = Bitmap::from({128, static_cast<int>(glass_rows_)}, [&](Point dot) { return is_legible && dot_at(dot); }),
      .brightness = static_cast<int>(contrast_)};
}

void Model::scramble(Random& random) {
  for (auto* flag :
       {&on_, &pump_on_, &all_dots_, &inverted_, &reverse_segments_, &reverse_commons_, &alternate_commons_}) {
    if (one_in(8, random)) *flag = !*flag;
  }
  for (auto* value : {&scanned_rows_, &start_line_, &offset_, &contrast_}) {
    if (one_in(4, random)) *value = below(64, random);
  }
  if (!is_sh1106_) {
    scrolling_ = one_in(8, random);
    addressing_ = static_cast<Addressing>(below(3, random));
    columns_ = {below(128, random), below(128, random)};
  }
  if (one_in(2, random)) command_ = {std::array{0x81U, 0xA8U, 0xD3U, is_sh1106_ ? 0xADU : 0x26U}[below(4, random)]};
  page_ = below(8, random);
  start_column_ = column_ = below(128, random);
  for (auto& page : ram_) spoil(page, 8, random);
}

}  // namespace sterild::oled
