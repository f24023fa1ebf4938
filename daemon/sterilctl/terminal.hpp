#pragma once

#include <termios.h>

#include <optional>
#include <string>
#include <vector>

#include "displays/text/bitmap.hpp"
#include "hal/file_descriptor.hpp"
#include "hal/time.hpp"

namespace sterild::cli {

// The terminal's size in character cells. Nullopt unless standard output is a terminal that can move its cursor.
[[nodiscard]] std::optional<Size> terminal_size();

// Takes over the whole terminal, with keys read one at a time. The destructor restores the terminal as it was found.
class FullScreen {
 public:
  // Stands for Ctrl-C, a signal to stop, and the end of input.
  static constexpr char quit = '\x03';

  FullScreen();
  FullScreen(const FullScreen&) = delete;
  FullScreen& operator=(const FullScreen&) = delete;
  ~FullScreen();

  // Sends only the lines that have changed, which matters over SSH.
  void draw(const std::vector<std::string>& lines);

  // Keys that send several bytes, such as arrows, and pasted text are ignored.
  [[nodiscard]] std::optional<char> read_key(Instant deadline);

 private:
  hal::FileDescriptor signals_;
  std::optional<termios> saved_;
  std::optional<Size> size_;
  std::vector<std::string> shown_;
};

}  // namespace sterild::cli
