#include "hal/realtime.hpp"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>

#include <cerrno>
#include <utility>

namespace sterild::hal {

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

std::error_code lock_memory() { return {::mlockall(MCL_CURRENT) == 0 ? 0 : errno, std::generic_category()}; }

}  // namespace sterild::hal
