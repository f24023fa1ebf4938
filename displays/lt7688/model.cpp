#include "displays/lt7688/model.hpp"

#include <algorithm>
#include <utility>

namespace sterild::lt7688 {
namespace {

const std::string tail{'\xE4', '\x1B', '\x11', '\xEE'};

// The remainder of long division by x^16 + x^12 + x^5 + 1. It is zero over a body followed by its CRC.
unsigned remainder_of(std::string_view bytes) {
  unsigned remainder = 0;
  for (const char byte : bytes) {
    for (int bit = 7; bit >= 0; --bit) {
      remainder = remainder * 2 + ((static_cast<unsigned>(static_cast<unsigned char>(byte)) >> bit) & 1U);
      if (remainder >= 0x10000) remainder ^= 0x11021U;
    }
  }
  return remainder;
}

unsigned byte_at(std::string_view bytes, std::size_t index) {
  return index < bytes.size() ? static_cast<unsigned char>(bytes[index]) : 0;
}

std::string bytes_of(std::initializer_list<unsigned> values) {
  std::string bytes;
  for (const auto value : values) bytes += static_cast<char>(value);
  return bytes;
}

bool is_text(unsigned command) { return (command & 0xECU) == 0xC0 || command == 0x90 || command == 0x91; }

}  // namespace

Model::Model(Flash flash, unsigned baud) : flash_{std::move(flash)}, baud_{baud} {}

Duration Model::on_the_wire(std::size_t bytes) const {
  return Duration{1s} * static_cast<Duration::rep>(bytes * 10) / baud_;
}

void Model::receive(std::string_view bytes, Instant now) {
  if (!input_.empty() && now - heard_until_ > 15ms) {
    violations_.add("a frame was cut by 15 ms of silence");
    input_.clear();
  }
  heard_until_ = std::max(heard_until_, now);
  for (const char byte : bytes) {
    heard_until_ += on_the_wire(1);
    if (heard_until_ < booted_at_ || (input_.empty() && byte != '\xAA')) continue;
    input_ += byte;
    if (input_.ends_with(tail)) {
      take_frame(std::exchange(input_, {}), heard_until_);
    } else if (input_.size() > 256) {
      report(byte_at(std::exchange(input_, {}), 1), 0, 0x03, heard_until_);
    }
  }
}

void Model::take_frame(std::string_view frame, Instant at) {
  const auto checked = frame.substr(1, frame.size() - 1 - tail.size());
  const auto command = byte_at(checked, 0);
  const auto number = checked.size() > 3 ? byte_at(checked, 1) : 0;
  if (!on_ && (command != 0xBC || number != 1)) return;
  if (checked.size() < 3 || remainder_of(checked) != 0) return report(command, number, 0x04, at);
  if (at < busy_until_) {
    violations_.add("a second command while one was outstanding");
    return send(bytes_of({0x55}), at);
  }

  const auto body = checked.substr(0, checked.size() - 2);
  const auto* item = stored(command, number);
  busy_until_ =
      at + 2ms + (item != nullptr && item->picture ? 250ns * static_cast<Duration::rep>(item->box.size.area()) : 0ns);
  if (command == 0xBF) {
    auto info = bytes_of({0, 0, baud_ >> 16U, baud_ >> 8U, baud_, 0, 0, 0, 0, 0, 0x03, 0x20, 0x01, 0xE0});
    info.resize(42);
    return send("\xBFmodel" + info + '\0', busy_until_);
  }
  const auto code = execute(command, number, body.substr(std::min<std::size_t>(2, body.size())));
  report(command, code == 0x01 || command == 0x8E ? 0 : number, code, busy_until_);
}

unsigned Model::execute(unsigned command, unsigned number, std::string_view parameters) {
  switch (command) {
    case 0xBE: return 0x5A;
    case 0xBA:
      if (number > 15) return 0x01;
      brightness_ = static_cast<int>(number);
      return 0x00;
    case 0xBC: on_ = number != 0; return 0x00;
    case 0xA1:
    case 0xA3: std::erase(armed_, stored(command - 1, number)); return 0x00;
    case 0x8B:
    case 0x8E:
    case 0xB9:
    case 0xBD: return 0x00;
    default: break;
  }
  if (blank_ || command < 0x80 || command > 0xF6) return 0x02;
  // The kit's power-on command draws the background.
  const auto* item = command == 0x9A && number == 0 && !flash_.empty() ? &flash_.front() : stored(command, number);
  return item == nullptr ? 0x05 : use_item(*item, parameters);
}

unsigned Model::use_item(const StoredItem& item, std::string_view parameters) {
  if (is_text(item.command) ? parameters.empty() : parameters.size() != (item.command == 0xB0 ? 2 : 0)) return 0x01;

  Screen::Mark mark{item};
  if (is_text(item.command)) {
    mark.bytes = parameters;
    if (std::ssize(parameters) > std::min(63, item.columns())) violations_.add("text longer than its item");
    if (std::ranges::any_of(parameters, [](unsigned char byte) { return byte < 0x20 && byte != 0x0D; }))
      violations_.add("a control byte in text");
  } else if (item.command == 0xB0) {
    mark.length = static_cast<int>(byte_at(parameters, 0) * 256 + byte_at(parameters, 1));
    if (mark.length > item.box.size.width) violations_.add("a bar longer than its item");
  } else if (item.command == 0xA0 || item.command == 0xA2) {
    if (armed_.size() == 10) return 0x03;
    armed_.push_back(&item);
    if (item.command == 0xA2) return 0x00;
  } else if (item.box.size == Size{800, 480}) {
    armed_.clear();
    touched_ = nullptr;
  }
  screen_.draw(std::move(mark));
  return 0x00;
}

const StoredItem* Model::stored(unsigned command, unsigned number) const {
  const auto found = std::ranges::find_if(
      flash_, [&](const StoredItem& item) { return item.command == command && item.number == number; });
  return found == flash_.end() || blank_ ? nullptr : &*found;
}

void Model::press(Point at, Instant now) {
  const auto found = std::ranges::find_if(armed_, [&](const StoredItem* item) {
    return item->box.covers({at, {1, 1}});
  });
  touched_ = on_ && found != armed_.end() ? *found : nullptr;
  if (touched_ != nullptr) report(touched_->command, touched_->number, 0x31, now);
}

void Model::lift(Instant now, bool slides_off) {
  const auto* item = std::exchange(touched_, nullptr);
  if (item != nullptr && !(slides_off && item->command == 0xA0)) report(item->command, item->number, 0x30, now);
}

void Model::restart(Instant now) {
  on_ = true;
  brightness_ = 15;
  screen_.clear();
  armed_.clear();
  touched_ = nullptr;
  input_.clear();
  output_.clear();
  booted_at_ = now + boot_time;
  busy_until_ = sending_until_ = now;
  report(0x9A, 0, execute(0x9A, 0, {}), booted_at_);
}

void Model::set_loss(unsigned percent, std::uint32_t seed) {
  loss_percent_ = percent;
  random_.seed(seed);
}

void Model::report(unsigned command, unsigned number, unsigned code, Instant at) {
  send(bytes_of({command, number, code}), at);
}

void Model::send(const std::string& body, Instant at) {
  const auto crc = remainder_of(body + std::string(2, '\0'));
  auto frame = '\xAA' + body + bytes_of({crc >> 8U, crc}) + tail;
  if (random_() % 100 < loss_percent_) {
    const auto harm = random_() % 3;
    if (harm == 0) return;
    if (harm == 1) frame += frame;
    if (harm == 2) {
      auto& byte = frame[random_() % frame.size()];
      byte = static_cast<char>(byte ^ (1 << random_() % 8));
    }
  }
  // The bytes are sent in pieces, as a UART's FIFO hands them over.
  constexpr std::size_t piece = 8;
  sending_until_ = std::max(sending_until_, at);
  for (std::size_t first = 0; first < frame.size(); first += piece) {
    auto bytes = frame.substr(first, piece);
    sending_until_ += on_the_wire(bytes.size());
    output_.push_back({sending_until_, std::move(bytes)});
  }
}

std::string Model::take_output(Instant now) {
  std::string bytes;
  for (; next_output() <= now; output_.pop_front()) bytes += output_.front().bytes;
  return bytes;
}

}  // namespace sterild::lt7688
