#include "daemon/simulator/vcd_writer.hpp"

#include <fmt/core.h>

#include "hal/error.hpp"

namespace sterild {
namespace {

// Some ten repairs of all four displays.
constexpr std::size_t events_buffered = std::size_t{1} << 18U;

// The last 64 printable characters, which keep clear of the format's own.
char identifier(Pin pin) { return static_cast<char>('?' + pin.number); }

}  // namespace

VcdWriter::VcdWriter(const std::filesystem::path& file, mock::Chip& chip, Levels::Mask pins, Instant start)
    : path_{file}, file_{file}, record_{chip, pins, events_buffered}, pins_{pins}, start_{start} {
  if (const int error_number = errno; !file_) throw hal::failure(error_number, "create " + path_.string());

  const auto wired = Levels{pins, 0}.pins();
  file_ << "$version sterild $end\n$timescale 1 ns $end\n$scope module cabinet $end\n";
  for (const auto pin : wired) file_ << fmt::format("$var wire 1 {} {} $end\n", identifier(pin), to_string(pin));
  file_ << "$upscope $end\n$enddefinitions $end\n#0\n";
  for (const auto pin : wired) file_ << (chip.level(pin) == Level::high ? '1' : '0') << identifier(pin) << '\n';

  thread_ = std::jthread{[this](const std::stop_token& stop) {
    for (bool last = false; !last; drain()) {
      std::this_thread::sleep_for(20ms);
      last = stop.stop_requested();
    }
    // Viewers show a level only up to the last time given.
    file_ << '#' << (written_until_ + 1us).count() << std::endl;
  }};
}

void VcdWriter::close() {
  thread_ = {};
  if (!file_) throw hal::Error{fmt::format("cannot write all of {}; is its disk full?", path_.string())};
  if (record_.dropped() > 0)
    throw hal::Error{fmt::format("{} lacks {} writes; its disk was too slow", path_.string(), record_.dropped())};
}

void VcdWriter::drain() {
  for (const auto& event : record_.take()) {
    const auto changed = Levels{event.changed & pins_, 0}.pins();
    if (const auto time = event.at - start_; time > written_until_ && !changed.empty()) {
      written_until_ = time;
      file_ << '#' << time.count() << '\n';
    }
    for (const auto pin : changed) file_ << (event.levels.is_high(pin) ? '1' : '0') << identifier(pin) << '\n';
  }
  file_.flush();
}

}  // namespace sterild
