#include "displays/bus/buses.hpp"

namespace sterild::displays {

Buses::Buses(hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds, const hal::DeviceSource& devices) {
  const auto bus_of = [](const Lcd& lcd) {
    const auto address = i2c_address_of(lcd);
    return address ? std::optional{address->bus} : std::nullopt;
  };
  const hal::DeviceSource patient_devices = [devices](const hal::Endpoint& endpoint) {
    return hal::with_patience(devices(endpoint), endpoint, i2c_patience);
  };
  std::map<std::optional<unsigned>, std::vector<Lcd>> by_bus;
  for (const auto& lcd : lcds) {
    auto& neighbours = by_bus[bus_of(lcd)];
    seats_.push_back({.index = neighbours.size()});
    neighbours.push_back(lcd);
  }
  for (const auto& [bus, neighbours] : by_bus)
    threads_.try_emplace(bus, chip, clock, neighbours, bus ? patient_devices : devices,
                         [this] { problem_changed_.signal(); });
  for (std::size_t lcd = 0; lcd < lcds.size(); ++lcd) seats_[lcd].thread = &threads_.at(bus_of(lcds[lcd]));
}

}  // namespace sterild::displays
