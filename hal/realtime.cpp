#include "hal/realtime.hpp"

#include <sched.h>
#include <sys/prctl.h>

#include <utility>

#include "hal/error.hpp"

namespace sterild::hal {

RealtimeThread::RealtimeThread(const char* name, Priority priority, std::function<void()> body)
    : name_{name}, body_{std::move(body)} {
  constexpr std::size_t stack_size = std::size_t{128} * 1024;  // small, since the whole stack is locked
  pthread_attr_t attributes;
  ::pthread_attr_init(&attributes);
  ::pthread_attr_setstacksize(&attributes, stack_size);
  const int error_number = ::pthread_create(&thread_, &attributes, &RealtimeThread::run, this);
  ::pthread_attr_destroy(&attributes);
  if (error_number != 0) throw failure(error_number, std::string{"start the thread "} + name);

  if (priority == Priority::none) return;
  const sched_param parameters{.sched_priority = static_cast<int>(priority)};
  refusal_ = {::pthread_setschedparam(thread_, SCHED_FIFO, &parameters), std::generic_category()};
}

RealtimeThread::~RealtimeThread() { ::pthread_join(thread_, nullptr); }

void* RealtimeThread::run(void* self) noexcept {
  const auto& thread = *static_cast<const RealtimeThread*>(self);
  ::prctl(PR_SET_NAME, thread.name_);
  ::prctl(PR_SET_TIMERSLACK, 1UL);  // a normal thread's sleeps would end up to 50 µs late
  const SignalStack signal_stack;
  thread.body_();
  return nullptr;
}

SignalStack::SignalStack() {
  stack_t stack{};
  stack.ss_sp = memory_.data();
  stack.ss_size = memory_.size();
  ::sigaltstack(&stack, &previous_);
}

SignalStack::~SignalStack() { ::sigaltstack(&previous_, nullptr); }

}  // namespace sterild::hal
