#pragma once

#include <system_error>

// Keeps the real-time threads from waiting for a page, with as little resident memory as that allows.
namespace sterild::hal {

// Locked memory is resident memory, so this keeps stacks and heaps small. Call it before starting any thread.
void reserve_little_memory();

// Locks all that the safety thread can touch. Call it once the threads exist. Later mappings are left
// unlocked, because locking them would turn a low RLIMIT_MEMLOCK into failed allocations.
[[nodiscard]] std::error_code lock_memory();

}  // namespace sterild::hal
