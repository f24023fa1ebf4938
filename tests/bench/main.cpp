// Prints each figure beside its limit or baseline, measured in the same run. Arguments choose among the tables.

#include <iostream>
#include <set>

#include "hal/memory.hpp"
#include "tests/bench/figures.hpp"

int main(int argc, char** argv) try {
  using namespace sterild;
  constexpr auto tables = std::to_array<std::pair<std::string_view, void (*)()>>({
      {"frames", bench::measure_frames},
      {"buses", bench::measure_buses},
      {"ticks", bench::measure_ticks},
      {"socket", bench::measure_socket},
      {"idle", bench::measure_idle},
      {"relay", bench::measure_relay},
      {"guards", bench::measure_guards},
      {"gateway", bench::measure_gateway},
      {"mqtt", bench::measure_mqtt},
      {"fleet", bench::measure_fleet},
      {"one-core", bench::measure_one_slow_core},
  });
  const std::set<std::string_view> chosen{argv + 1, argv + argc};
  const auto is_chosen = [&](const auto& table) { return chosen.contains(table.first); };
  if (std::ranges::count_if(tables, is_chosen) != std::ssize(chosen)) {
    std::cerr << "usage: tests/bench/run";
    for (const auto& table : tables) std::cerr << " [" << table.first << ']';
    std::cerr << '\n';
    return 2;
  }

  hal::reserve_little_memory();
  const auto refusal = hal::RealtimeThread{"bench", hal::Priority::safety, [] {}}.refusal();
  fmt::print("Scheduling: {}\n",
             refusal == std::errc::operation_not_permitted ? "normal, for want of rights" : "SCHED_FIFO");
  for (const auto& table : tables) {
    if (chosen.empty() || is_chosen(table)) table.second();
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
