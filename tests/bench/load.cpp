#include "tests/bench/load.hpp"

#include "displays/bus/bus_thread.hpp"
#include "hal/files.hpp"
#include "hal/linux/system_clock.hpp"

namespace sterild::bench {
namespace {

void spin(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
  }
}

void keep_the_disk_busy(const std::stop_token& stop, const std::string& path) {
  const std::string block(std::size_t{4} << 20U, 'x');
  while (!stop.stop_requested()) hal::replace_file_durably(path, block);
}

void keep_redrawing(const std::stop_token& stop, const std::vector<displays::Lcd>& lcds) {
  hal::SystemClock clock;
  mock::Chip chip{clock};
  displays::BusThread bus{chip, clock, lcds};
  for (; !stop.stop_requested(); std::this_thread::sleep_for(5ms)) bus.repair();
}

void keep_polling(const std::stop_token& stop, const std::string& socket) {
  for (client::Client client{socket}; !stop.stop_requested(); std::this_thread::sleep_for(50ms))
    client.call(protocol::methods::status);
}

}  // namespace

Load::Load(const LiveDaemon& daemon) {
  for (unsigned core = 0; core < std::thread::hardware_concurrency(); ++core) threads_.emplace_back(spin);
  threads_.emplace_back(keep_the_disk_busy, daemon.scratch.path("ballast"));
  threads_.emplace_back(keep_redrawing, daemon.settings.lcds());
  for (int client = 0; client < 50; ++client) threads_.emplace_back(keep_polling, daemon.socket());
}

}  // namespace sterild::bench
