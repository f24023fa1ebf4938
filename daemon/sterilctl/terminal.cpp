#include "daemon/sterilctl/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <string_view>

#include "daemon/loop/signals.hpp"
#include "hal/wakeup.hpp"

namespace sterild::cli {

std::optional<Size> terminal_size() {
  winsize window{};
  const char* kind = ::secure_getenv("TERM");
  if (::ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) < 0 || (kind != nullptr && std::string_view{kind} == "dumb"))
    return std::nullopt;
  return window.ws_col == 0 ? Size{80, 24} : Size{window.ws_col, window.ws_row};  // a serial console has no size
}

FullScreen::FullScreen() : signals_{catch_stop_signals({SIGHUP})} {
  if (termios modes{}; ::tcgetattr(STDIN_FILENO, &modes) == 0) {
    saved_ = modes;
    modes.c_lflag &= ~tcflag_t{ICANON | ECHO};
    modes.c_cc[VMIN] = 1;
    modes.c_cc[VTIME] = 0;
    ::tcsetattr(STDIN_FILENO, TCSAFLUSH, &modes);  // what was typed ahead must not press a button
  }
  std::cout << "\x1b[?1049h\x1b[?25l\x1b[?7l";  // the other screen, no cursor, no wrapping
}

FullScreen::~FullScreen() {
  std::cout << "\x1b[?7h\x1b[?25h\x1b[?1049l" << std::flush;
  if (saved_) ::tcsetattr(STDIN_FILENO, TCSAFLUSH, &*saved_);
}

void FullScreen::draw(const std::vector<std::string>& lines) {
  std::string output;
  if (std::exchange(size_, terminal_size()) != terminal_size() || shown_.size() != lines.size()) {
    output = "\x1b[2J";
    shown_.assign(lines.size(), "");
  }
  for (std::size_t row = 0; row < lines.size(); ++row) {
    if (lines[row] != shown_[row]) output += "\x1b[" + std::to_string(row + 1) + "H\x1b[K" + lines[row];
  }
  shown_ = lines;
  std::cout << output << std::flush;
}

std::optional<char> FullScreen::read_key(Instant deadline) {
  const auto ready = hal::wait_for_input({signals_.get(), saved_ ? STDIN_FILENO : hal::no_fd}, deadline);
  if (ready[0]) return quit;
  if (!ready[1]) return std::nullopt;
  std::array<char, 4096> bytes{};
  const auto count = ::read(STDIN_FILENO, bytes.data(), bytes.size());
  if (count <= 0) return quit;
  return count == 1 ? std::optional{bytes[0]} : std::nullopt;
}

}  // namespace sterild::cli
