#include "daemon/loop/signals.hpp"

#include <sys/signalfd.h>

#include <csignal>

namespace sterild {

hal::FileDescriptor catch_stop_signals() {
  for (const int ignored : {SIGPIPE, SIGXFSZ, SIGTSTP, SIGTTIN, SIGTTOU})
    static_cast<void>(std::signal(ignored, SIG_IGN));

  sigset_t stops;
  ::sigemptyset(&stops);
  for (const int stop : {SIGTERM, SIGINT, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGPWR, SIGXCPU}) {
    struct sigaction inherited {};
    ::sigaction(stop, nullptr, &inherited);
    const bool under_nohup = stop == SIGHUP && inherited.sa_handler == SIG_IGN;
    if (!under_nohup) ::sigaddset(&stops, stop);
  }
  ::pthread_sigmask(SIG_BLOCK, &stops, nullptr);
  return hal::checked(::signalfd(-1, &stops, SFD_CLOEXEC | SFD_NONBLOCK), "watch for signals");
}

}  // namespace sterild
