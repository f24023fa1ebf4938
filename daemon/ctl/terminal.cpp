#include "daemon/ctl/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <string_view>

namespace sterild::ctl {

std::optional<Size> terminal_size() {
  winsize window{};
  const char* kind = ::secure_getenv("TERM");
  if (::ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) < 0 || (kind != nullptr && std::string_view{kind} == "dumb"))
    return std::nullopt;
  return window.ws_col == 0 ? Size{80, 24} : Size{window.ws_col, window.ws_row};  // a serial console has no size
}

}  // namespace sterild::ctl
