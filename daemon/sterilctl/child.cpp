#include "daemon/sterilctl/child.hpp"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <utility>

#include "daemon/sterilctl/failure.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"

namespace sterild::cli {

Child::Child(std::vector<std::string> command) {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) < 0) throw hal::failure(errno, "make a pipe");
  output_ = hal::FileDescriptor{ends[0]};
  const hal::FileDescriptor writer{ends[1]};
  std::vector<char*> arguments(command.size() + 1);
  std::ranges::transform(command, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    ::posix_spawn_file_actions_adddup2(&actions, writer.get(), stream);
  // A dialogue blocks Ctrl-C, which the child must not inherit.
  posix_spawnattr_t attributes;
  sigset_t none;
  ::sigemptyset(&none);
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setsigmask(&attributes, &none);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  const int error_number = ::posix_spawnp(&id_, arguments.front(), &actions, &attributes, arguments.data(), environ);
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error_number != 0) throw hal::failure(error_number, "run " + command.front());
}

Child::~Child() {
  if (id_ == 0) return;
  ::kill(id_, SIGTERM);
  static_cast<void>(wait());
}

Child::Ending Child::wait() {
  Ending ending;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = ::read(output_.get(), buffer.data(), buffer.size())) > 0;)
    ending.output.append(buffer.data(), static_cast<std::size_t>(count));
  int status = -1;
  ::waitpid(std::exchange(id_, 0), &status, 0);
  ending.has_succeeded = status == 0;
  return ending;
}

std::string output_of(const std::vector<std::string>& command) {
  auto [has_succeeded, output] = Child{command}.wait();
  if (has_succeeded) return std::move(output);
  std::ranges::replace(output, '\n', ' ');
  throw Failure{Exit::refused, fmt::format("`{}` failed: {}", fmt::join(command, " "), text::trimmed(output))};
}

std::filesystem::path own_daemon() {
  return std::filesystem::read_symlink("/proc/self/exe").replace_filename("sterild");
}

}  // namespace sterild::cli
