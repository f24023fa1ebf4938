#include "daemon/sterilctl/verify_backup.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>

#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/file_descriptor.hpp"

namespace sterild::cli {
namespace {

// All that the program prints, its errors included.
std::string output_of(std::vector<std::string> command) {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) < 0) throw hal::failure(errno, "make a pipe");
  const hal::FileDescriptor reader{ends[0]};
  hal::FileDescriptor writer{ends[1]};
  std::vector<char*> arguments(command.size() + 1);
  std::ranges::transform(command, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    ::posix_spawn_file_actions_adddup2(&actions, writer.get(), stream);
  pid_t child = 0;
  const int error_number = ::posix_spawn(&child, command.front().c_str(), &actions, nullptr, arguments.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error_number != 0) throw hal::failure(error_number, "run " + command.front());

  writer = {};
  std::string output;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = ::read(reader.get(), buffer.data(), buffer.size())) > 0;)
    output.append(buffer.data(), static_cast<std::size_t>(count));
  ::waitpid(child, nullptr, 0);
  return output;
}

}  // namespace

protocol::Verification verify_backup(const std::filesystem::path& file, const std::optional<std::string>& against) {
  std::vector<std::string> command{std::filesystem::read_symlink("/proc/self/exe").replace_filename("sterild"),
                                   "--json", "--verify", std::filesystem::absolute(file)};
  if (against) command.insert(command.end(), {"--against", *against});
  const auto output = output_of(command);
  if (!output.starts_with('{')) throw std::runtime_error{std::string{text::trimmed(output)}};
  return json::read<protocol::Verification>(json::Value::parse(output));
}

}  // namespace sterild::cli
