#pragma once

#include <vector>

#include "hal/file_descriptor.hpp"

// Call these before starting any thread.
namespace sterild {

// These signals no longer act, but make the returned descriptor readable.
[[nodiscard]] hal::FileDescriptor catch_signals(const std::vector<int>& signals);

// As catch_signals(), for the signals that ask a process to end and for `more`. SIGPIPE and the signals that would
// suspend the process are ignored.
[[nodiscard]] hal::FileDescriptor catch_stop_signals(std::vector<int> more = {});

// Makes such a descriptor quiet again.
void drain_signals(const hal::FileDescriptor& signals);

}  // namespace sterild
