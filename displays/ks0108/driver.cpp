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

// Reset leaves the RAM as it was, so all of it is cleared before the display is turned on.
void Driver::start() {
  for (std::size_t page = 0; page < std::tuple_size_v<displays::Pages>; ++page) queue_page({page});
  backlog_.cleared();
  queue_modes();
  flush();
}

void Driver::want_repair() {
  backlog_.distrust();
  modes_trusted_ = false;
}

void Driver::send_a_piece() {
  if (!modes_trusted_) queue_modes();
  queue_page(backlog_.take());
  flush();
}

void Driver::queue_modes() {
  for (auto& half : halves_) half.queue.insert(half.queue.end(), {{false, start_at_line_0}, {false, display_on}});
  modes_trusted_ = true;
}

// The column advances by itself. The page never does.
void Driver::queue_page(const displays::PageBacklog::Work& page) {
  for (auto& half : halves_) {
    std::optional<std::size_t> chip_column;
    for (std::size_t column = 0; column < columns_a_half; ++column) {
      const auto byte = page.wanted[half.first_column + column];
      if (page.shown && byte == (*page.shown)[half.first_column + column]) continue;
      if (!chip_column) half.queue.push_back({false, set_page(page.index)});
      if (chip_column != column) half.queue.push_back({false, set_column(column)});
      half.queue.push_back({true, byte});
      chip_column = column + 1;
    }
  }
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
