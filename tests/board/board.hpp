#pragma once

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <string>

#include "hal/file_descriptor.hpp"
#include "hal/time.hpp"

namespace sterild::test {

// A cabinet's pins in a file that a test and a real daemon both map. The daemon reaches it through libgpiod and
// preload.cpp. So the door and the lamp can change while the daemon is stopped, and outputs outlast it, as on a Pi.
struct Board {
  // The door reads low when closed, the relay lights the lamp when high, and the sense line is low in light.
  static constexpr unsigned door = 4;
  static constexpr unsigned relay = 17;
  static constexpr unsigned sense = 22;

  std::atomic<bool> door_is_open;
  std::atomic<bool> lamp_is_dead;
  std::atomic<bool> relay_is_welded;
  std::atomic<bool> sense_pulses;  // lit for 6 ms in every 20, as behind an optocoupler
  std::atomic<bool> sense_is_broken;
  std::atomic<bool> stop_after_door_is_read;  // the daemon sends itself SIGSTOP, once
  std::atomic<bool> uses_second_version;      // of the kernel's interface

  std::atomic<bool> relay_is_on;
  std::atomic<int> relay_starts;
  std::atomic<Instant> on_since;
  std::atomic<Duration> on_time;  // over the periods that have ended

  // The directory holds the file, and a pipe for the door's edges.
  static std::string edges_in(const std::string& directory) { return directory + "/door-edges"; }
  static Board& map(const std::string& directory) {
    const auto file =
        hal::checked(::open((directory + "/board").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600), "open the board");
    void* memory = ::ftruncate(file.get(), sizeof(Board)) < 0
                       ? MAP_FAILED
                       : ::mmap(nullptr, sizeof(Board), PROT_READ | PROT_WRITE, MAP_SHARED, file.get(), 0);
    if (memory == MAP_FAILED) throw std::runtime_error{"cannot map the board"};
    return *static_cast<Board*>(memory);
  }
};

}  // namespace sterild::test
