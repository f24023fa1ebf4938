#include "tests/support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "hal/error.hpp"

namespace sterild::test {

Process::Process(Arguments arguments) {
  std::vector<char*> pointers;
  for (auto& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);

  posix_spawn_file_actions_t files;
  ::posix_spawn_file_actions_init(&files);
  ::posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  ::posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, scratch_.path("out").c_str(), O_WRONLY | O_CREAT,
                                     S_IRUSR | S_IWUSR);
  ::posix_spawn_file_actions_addopen(&files, STDERR_FILENO, scratch_.path("err").c_str(), O_WRONLY | O_CREAT,
                                     S_IRUSR | S_IWUSR);

  // Whatever the test runner ignores, the child starts as it would from a shell's prompt.
  posix_spawnattr_t attributes;
  sigset_t all;
  ::sigfillset(&all);
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setsigdefault(&attributes, &all);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

  const int error_number = ::posix_spawnp(&id_, pointers[0], &files, &attributes, pointers.data(), environ);
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&files);
  if (error_number != 0) throw hal::failure(error_number, "run " + arguments[0]);
}

Process::~Process() {
  if (code_) return;
  signal(SIGKILL);
  ::waitpid(id_, nullptr, 0);
}

bool Process::running() {
  int status = 0;
  if (!code_ && ::waitpid(id_, &status, WNOHANG) == id_)
    code_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return !code_;
}

void Process::signal(int number) const {
  if (!code_) ::kill(id_, number);
}

long status_field(const std::string& path, const std::string& name) {
  const auto status = read_file(path);
  const auto start = status.find("\n" + name + ":");
  if (start == std::string::npos) throw std::runtime_error{path + " has no " + name};
  return std::stol(status.substr(start + name.size() + 2));
}

Finished Process::wait() {
  if (!eventually([this] { return !running(); })) throw std::runtime_error{"a child did not end: " + err()};
  return {*code_, out(), err()};
}

}  // namespace sterild::test
