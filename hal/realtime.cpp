#include "hal/realtime.hpp"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <sstream>
#include <utility>

namespace sterild::hal {

namespace {

// For a line of /proc/self/maps. Other libraries, such as SQLite and all that libsystemd pulls in, are mostly unused.
bool real_time_threads_may_use(const std::string& mapping) {
  const auto has = [&](const char* part) { return mapping.find(part) != std::string::npos; };
  if (has(" [v")) return false;  // the kernel's own pages
  return !has(".so") ||
         std::ranges::any_of(std::array{"/libc.", "/libstdc++", "/libatomic", "/libgcc", "/libgpiod", "/ld-"}, has);
}

}  // namespace

RealtimeThread::RealtimeThread(const char* name, Priority priority, std::function<void()> body)
    : thread_{[name, work = std::move(body)] {
        ::prctl(PR_SET_NAME, name);
        ::prctl(PR_SET_TIMERSLACK, 1UL);  // a normal thread's sleeps would end up to 50 µs late
        const SignalStack signal_stack;
        work();
      }} {
  const sched_param parameters{.sched_priority = static_cast<int>(priority)};
  refusal_ = {::pthread_setschedparam(thread_.native_handle(), SCHED_FIFO, &parameters), std::generic_category()};
}

SignalStack::SignalStack() {
  stack_t stack{};
  stack.ss_sp = memory_.data();
  stack.ss_size = memory_.size();
  ::sigaltstack(&stack, &previous_);
}

SignalStack::~SignalStack() { ::sigaltstack(&previous_, nullptr); }

void use_small_thread_stacks() {
  constexpr std::size_t stack_size = std::size_t{256} * 1024;
  pthread_attr_t attributes;
  ::pthread_attr_init(&attributes);
  ::pthread_attr_setstacksize(&attributes, stack_size);
  ::pthread_setattr_default_np(&attributes);
  ::pthread_attr_destroy(&attributes);
}

std::error_code lock_memory() {
  if (::mlockall(MCL_CURRENT | MCL_ONFAULT) < 0) return {errno, std::generic_category()};
  std::ifstream maps{"/proc/self/maps"};
  if (!maps) return {::mlockall(MCL_CURRENT) == 0 ? 0 : errno, std::generic_category()};

  for (std::string line; std::getline(maps, line);) {
    std::istringstream fields{line};
    void* begin = nullptr;
    void* end = nullptr;
    std::string access;
    (fields >> begin).ignore() >> end >> access;
    const auto size = static_cast<std::size_t>(static_cast<char*>(end) - static_cast<char*>(begin));
    if (access.starts_with('r') && real_time_threads_may_use(line) && ::mlock(begin, size) < 0)
      return {errno, std::generic_category()};
  }
  return {};
}

}  // namespace sterild::hal
