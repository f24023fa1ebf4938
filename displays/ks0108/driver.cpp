#include "displays/ks0108/driver.hpp"

#include <algorithm>
#include <utility>

namespace sterild::ks0108 {
namespace {

// Three clocks at the slowest oscillator. R/W is grounded, so the busy flag can't be polled.
constexpr auto busy_time = 19'050ns;

constexpr auto address_setup = 140ns;
// E is high for 450 ns, low for as long, and a cycle is 1 µs. Data goes out as E rises, so this covers that too.
constexpr auto e_half_cycle = 500ns;

constexpr std::size_t columns_a_half = 64;

constexpr std::uint8_t display_on = 0x3F;
constexpr std::uint8_t start_at_line_0 = 0xC0;
constexpr std::uint8_t set_column(std::size_t column) { return static_cast<std::uint8_t>(0x40 | column); }
constexpr std::uint8_t set_page(std::size_t page) { return static_cast<std::uint8_t>(0xB8 | page); }

Levels selecting(const Config& config, Level cs1) { return Levels{config.cs1, cs1}.with(config.cs2, !cs1); }

}  // namespace

Levels idle_levels(const Config& config) {
  const auto levels = displays::spread(config.data, 0)
                          .with(config.rs, Level::low)
                          .with(config.e, Level::low)
                          .with(selecting(config, config.cs1_for_left));
  return config.reset ? levels.with(*config.reset, Level::high) : levels;
}

Driver::Driver(displays::Bus& bus, Config config)
    : bus_{bus},
      config_{std::move(config)},
      halves_{{{0, selecting(config_, config_.cs1_for_left)},
               {columns_a_half, selecting(config_, !config_.cs1_for_left)}}} {}

// Reset leaves the RAM as it was, and a repair writes all of it before it turns the display on.
void Driver::start() {
  shown_ = {};
  repair();
}

void Driver::draw(const displays::Frame& frame) {
  queue_pages(displays::to_pages(std::get<Bitmap>(frame)), false);
  flush();
}

void Driver::repair() {
  queue_command(start_at_line_0);
  queue_pages(shown_, true);
  queue_command(display_on);
  flush();
}

void Driver::queue_command(std::uint8_t instruction) {
  for (auto& half : halves_) half.queue.push_back({false, instruction});
}

// The column advances by itself and wraps around. The page never does.
void Driver::queue_pages(const displays::Pages& wanted, bool all) {
  for (auto& half : halves_) {
    auto chip_page = wanted.size();
    auto chip_column = columns_a_half;
    for (std::size_t page = 0; page < wanted.size(); ++page) {
      for (std::size_t column = 0; column < columns_a_half; ++column) {
        const auto byte = wanted[page][half.first_column + column];
        if (!all && byte == shown_[page][half.first_column + column]) continue;
        if (std::exchange(chip_page, page) != page) half.queue.push_back({false, set_page(page)});
        if (chip_column != column) half.queue.push_back({false, set_column(column)});
        half.queue.push_back({true, byte});
        chip_column = (column + 1) % columns_a_half;
      }
    }
  }
  shown_ = wanted;
}

void Driver::flush() {
  const std::array queues{std::exchange(halves_[0].queue, {}), std::exchange(halves_[1].queue, {})};
  for (std::size_t next = 0; next < std::max(queues[0].size(), queues[1].size()); ++next) {
    for (std::size_t half = 0; half < halves_.size(); ++half) {
      if (next < queues[half].size()) send(halves_[half], queues[half][next]);
    }
  }
}

void Driver::send(Half& half, Transfer transfer) {
  bus_.write(half.select.with(config_.rs, high_if(transfer.is_data)), address_setup * config_.slowdown);
  bus_.hold_until(half.ready_at);
  bus_.write(displays::spread(config_.data, transfer.byte).with(config_.e, Level::high),
             e_half_cycle * config_.slowdown);
  bus_.write({config_.e, Level::low}, e_half_cycle * config_.slowdown);
  half.ready_at = bus_.written_at() + busy_time;
}

}  // namespace sterild::ks0108
