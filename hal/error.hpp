#pragma once

#include <cerrno>
#include <stdexcept>
#include <string_view>

#include "hal/pins.hpp"

namespace sterild::hal {

// A failure of the machine, worded for the person who must mend it.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// "cannot <act>: <errno's text>; <remedy>". Read errno before building an `act` that allocates.
[[nodiscard]] Error failure(int error_number, std::string_view act, std::string_view remedy = {});

[[nodiscard]] Error pin_is_busy(Pin pin, std::string_view purpose, std::string_view holder);

}  // namespace sterild::hal
