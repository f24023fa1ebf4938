#include "hal/error.hpp"

#include <fmt/core.h>

#include <system_error>

namespace sterild::hal {

Error failure(int error_number, std::string_view act, std::string_view remedy) {
  return Error{fmt::format("cannot {}: {}{}{}", act, std::generic_category().message(error_number),
                           remedy.empty() ? "" : "; ", remedy)};
}

Error pin_is_busy(Pin pin, std::string_view purpose, std::string_view holder) {
  return Error{fmt::format(
      "cannot use {} for the {}: it is held by {}; stop that program, disable that overlay, or choose another pin",
      to_string(pin), purpose, holder.empty() ? "a kernel driver" : fmt::format("\"{}\"", holder))};
}

}  // namespace sterild::hal
