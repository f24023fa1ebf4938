#include "daemon/service/fatal_signals.hpp"

#include <atomic>
#include <csignal>
#include <vector>

namespace sterild {
namespace {

std::atomic<safety::Interlock*> guarded{nullptr};  // global, since a signal handler is given no context

void put_out_and_die(int number) {
  if (auto* interlock = guarded.load()) interlock->kill_lamp();
  static_cast<void>(std::signal(number, SIG_DFL));
  static_cast<void>(std::raise(number));
}

}  // namespace

FatalSignals::FatalSignals(safety::Interlock& interlock) {
  guarded = &interlock;
  std::vector fatal{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS, SIGSTKFLT, SIGIO, SIGPROF, SIGVTALRM};
  for (int number = SIGRTMIN; number <= SIGRTMAX; ++number) fatal.push_back(number);

  struct sigaction action {};
  action.sa_handler = put_out_and_die;
  action.sa_flags = SA_ONSTACK;
  for (const int number : fatal) ::sigaction(number, &action, nullptr);
}

FatalSignals::~FatalSignals() { guarded = nullptr; }

}  // namespace sterild
