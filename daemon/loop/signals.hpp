#pragma once

#include "hal/file_descriptor.hpp"

namespace sterild {

// Makes sure that no signal from a terminal or from `kill` ends or suspends the process with the lamp on. Those that
// would end it make the returned descriptor readable instead. Call it before starting any thread.
[[nodiscard]] hal::FileDescriptor catch_stop_signals();

}  // namespace sterild
