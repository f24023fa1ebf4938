#include "displays/hd44780/model.hpp"

#include <algorithm>
#include <bit>
#include <string_view>
#include <utility>

namespace sterild::hd44780 {
namespace {

// The datasheet's times are for 270 kHz.
constexpr Duration at_slowest_clock(Duration time) { return time * 270 / 190; }

constexpr unsigned line_length = 40;
constexpr unsigned second_line = 0x40;

// Sixteen codes a row. A middle dot is a code that this model has no character for.
constexpr std::u32string_view a00_from_a0 =
    U"·｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ"
    U"ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ"
    U"ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ"
    U"ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ°"
    U"αäβεµσρ·√···¢·ñö"
    U"··θ∞ΩüΣπ·····÷·█";
constexpr std::u32string_view cyrillic_from_a0 =
    U"БГЁЖЗИЙЛПУФЧШЪЫЭ"
    U"ЮЯбвгёжзийклмнпт"
    U"чшъыьэюя········"
    U"················"
    U"ДЦЩдфцщ·········"
    U"················";
static_assert(a00_from_a0.size() == 96 && cyrillic_from_a0.size() == 96);

char32_t in_mask(Rom rom, unsigned code) {
  if (code >= 0xA0 && rom != Rom::ascii) {
    const auto character = (rom == Rom::a00 ? a00_from_a0 : cyrillic_from_a0)[code - 0xA0];
    return character == U'·' ? text::unknown_character : character;
  }
  if (rom == Rom::a00 && code == 0x5C) return U'¥';
  if (rom == Rom::a00 && code >= 0x7B && code <= 0x7F) return std::u32string_view{U"{|}→←"}[code - 0x7B];
  return code >= 0x20 && code <= 0x7A && code != 0x5C ? code : text::unknown_character;
}

bool bit(unsigned value, unsigned index) { return ((value >> index) & 1U) != 0; }

}  // namespace

Model::Model(Config config) : config_{std::move(config)} {
  ddram_.fill(0x20);
  cgram_.fill(0x15);  // undefined at power-on
}

// A PCF8574's pins are all high at power-on.
void Model::decode_message(const mock::Message& message) {
  constexpr Levels::Mask pins = 0xFF;
  if (last_event().levels.named() == 0) take({message.began, {pins, pins}, 0});
  for (std::size_t index = 0; index < message.bytes.size(); ++index) {
    const Levels levels{pins, message.bytes[index]};
    take({message.end_of(index), levels, levels.high() ^ last_event().levels.high()});
  }
}

void Model::decode(const mock::LineEvent& event) {
  const auto rw = config_.backpack ? config_.backpack->rw : std::nullopt;
  const std::array address{config_.rs, rw.value_or(config_.rs)};
  // An expander's power-on levels begin a read, which goes on until E falls.
  const bool reads = rw && (event.levels.is_high(*rw) || (event.lowers(*rw) && event.lowers(config_.e)));
  if (reads && event.raises(config_.e)) violate("a read, in which the module drives the data lines");
  check_strobe(
      config_.e, address, reads ? std::span<const Pin>{} : config_.data,
      {.address_setup = 100ns, .high = 450ns, .low = 450ns, .cycle = 1000ns, .data_setup = 80ns, .hold = 10ns});
  if (event.raises(config_.e)) require(event.at - powered_at(), 40ms, "wait after power-on");
  if (!event.lowers(config_.e) || reads) return;
  // On a 4-bit bus DB0 to DB3 are left open or grounded. Grounded is the worse, since it means "one line".
  latch(event.at, event.levels.is_high(config_.rs), sample(config_.data) << (8 - config_.data.size()));
}

void Model::latch(Instant at, bool is_data, unsigned lines) {
  if (at < busy_until_) return violate("written to while busy");  // and ignored

  Duration busy{};
  if (!eight_bit_ && !upper_half_) {
    upper_half_ = lines & 0xF0U;
  } else {
    const auto byte = eight_bit_ ? lines : *upper_half_ | (lines >> 4U);
    upper_half_.reset();
    busy = is_data ? store(static_cast<std::uint8_t>(byte)) : execute(byte);
  }

  // The datasheet's "initialising by instruction" has longer waits after its first strobes, so strobes are counted.
  ++strobes_;
  if (strobes_ == 1) busy = std::max<Duration>(busy, 4100us);
  if (strobes_ == 2) busy = std::max<Duration>(busy, 100us);
  busy_until_ = at + busy;
}

// The highest bit that is set names the instruction.
Duration Model::execute(unsigned instruction) {
  switch (static_cast<int>(std::bit_width(instruction))) {
    case 1:
      ddram_.fill(0x20);
      increments_ = true;
      [[fallthrough]];
    case 2:
      in_cgram_ = false;
      address_ = 0;
      shift_ = 0;
      return at_slowest_clock(1530us);
    case 3:
      increments_ = bit(instruction, 1);
      shifts_on_write_ = bit(instruction, 0);
      break;
    case 4:
      display_on_ = bit(instruction, 2);
      cursor_on_ = bit(instruction, 1) || bit(instruction, 0);
      break;
    case 5:
      if (bit(instruction, 3)) {
        shift_display(!bit(instruction, 2));
      } else {
        move_address(bit(instruction, 2));
      }
      break;
    case 6:
      eight_bit_ = bit(instruction, 4);
      two_lines_ = bit(instruction, 3);
      break;
    case 7:
    case 8:
      in_cgram_ = !bit(instruction, 7);
      address_ = instruction & (in_cgram_ ? 0x3FU : 0x7FU);
      break;
    default: break;
  }
  return at_slowest_clock(39us);
}

Duration Model::store(std::uint8_t byte) {
  if (in_cgram_) {
    cgram_[address_ % cgram_.size()] = byte;
  } else {
    ddram_[address_] = byte;
    if (shifts_on_write_) shift_display(increments_);
  }
  move_address(increments_);
  return at_slowest_clock(43us);
}

void Model::move_address(bool forwards) {
  const bool skips_gap = two_lines_ && !in_cgram_ && address_ % second_line == (forwards ? line_length - 1 : 0);
  const auto distance = skips_gap ? second_line - line_length + 1 : 1;
  address_ = (forwards ? address_ + distance : address_ - distance) % (in_cgram_ ? 0x40U : 0x80U);
}

void Model::shift_display(bool leftwards) { shift_ = (shift_ + (leftwards ? 1 : line_length - 1)) % line_length; }

text::Cell Model::cell_at(int column, int row) const {
  // A row that is all on one line is glass for eight commons, and is not legible while sixteen are scanned.
  const bool is_one_row = config_.cells.height == 1;
  if (is_one_row && config_.addressing == Addressing::linear && two_lines_) return {};
  if (const int half = (config_.cells.width + 1) / 2;
      is_one_row && config_.addressing == Addressing::split && column >= half) {
    column -= half;
    row = 1;
  }
  if (!display_on_ || (!two_lines_ && row % 2 == 1)) return {};

  const auto position = (static_cast<unsigned>(row / 2 * config_.cells.width + column) + shift_) % line_length;
  const auto address = (row % 2 == 0 ? 0 : second_line) + position;
  const unsigned code = ddram_[address];

  auto cell = text::Cell::of(in_mask(config_.rom, code));
  if (code < 0x10) {
    for (std::size_t line = 0; line < 8; ++line) cell.dots[line] = cgram_[std::size_t{code % 8} * 8 + line] & 0x1FU;
    cell = text::Cell::drawn(cell.dots);
  }
  if (cursor_on_ && !in_cgram_ && address == address_) cell.dots.back() = 0x1F;
  return cell;
}

displays::Glass Model::render() const {
  std::vector<text::Cell> cells;
  for (int row = 0; row < config_.cells.height; ++row) {
    for (int column = 0; column < config_.cells.width; ++column) cells.push_back(cell_at(column, row));
  }
  return displays::glass_of(cells, config_.cells);
}

void Model::scramble(Random& random) {
  for (auto* flag :
       {&eight_bit_, &two_lines_, &display_on_, &cursor_on_, &increments_, &shifts_on_write_, &in_cgram_}) {
    if (one_in(4, random)) *flag = !*flag;
  }
  upper_half_ = !eight_bit_ && one_in(2, random) ? std::optional{below(16, random) << 4U} : std::nullopt;
  address_ = below(0x40, random);
  if (one_in(2, random)) shift_ = below(line_length, random);
  spoil(ddram_, 2, random);
  spoil(cgram_, 2, random);
}

}  // namespace sterild::hd44780
