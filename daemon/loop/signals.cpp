#include "daemon/loop/signals.hpp"

#include <sys/signalfd.h>
#include <unistd.h>

#include <csignal>

namespace sterild {

hal::FileDescriptor catch_signals(const std::vector<int>& signals) {
  sigset_t set;
  ::sigemptyset(&set);
  for (const int number : signals) ::sigaddset(&set, number);
  ::pthread_sigmask(SIG_BLOCK, &set, nullptr);
  return hal::checked(::signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK), "watch for signals");
}

hal::FileDescriptor catch_stop_signals(std::vector<int> more) {
  for (const int ignored : {SIGPIPE, SIGXFSZ, SIGTSTP, SIGTTIN, SIGTTOU})
    static_cast<void>(std::signal(ignored, SIG_IGN));
  std::erase_if(more, [](int number) {
    struct sigaction inherited {};
    return ::sigaction(number, nullptr, &inherited) == 0 && inherited.sa_handler == SIG_IGN;  // as under nohup
  });
  more.insert(more.end(), {SIGTERM, SIGINT, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGPWR, SIGXCPU});
  return catch_signals(more);
}

void drain_signals(const hal::FileDescriptor& signals) {
  for (signalfd_siginfo info{}; ::read(signals.get(), &info, sizeof info) > 0;) {
  }
}

}  // namespace sterild
