#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/values/word.hpp"
#include "hal/time.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

// The command lines of all our programs. Only command_line.cpp sees CLI11, which is slow to compile.
namespace sterild {

// The command line is wrong. The message gives the cause and the way out.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A program or one of its subcommands. An argument is named `--some-name` or, if it is positional, `SOME_NAME`. It is
// stored in the variable that is given, which must outlive the parsing; and it is required unless that is an optional.
class Command {
 public:
  explicit Command(CLI::App& app) : app_{app} {}

  [[nodiscard]] Command subcommand(std::string_view name, std::string_view help) const;
  // A subcommand that only holds further subcommands.
  [[nodiscard]] Command group(std::string_view name, std::string_view help) const;

  Command& flag(std::string_view name, bool& given, std::string_view help);
  Command& text(std::string_view name, std::string& value, std::string_view help);
  Command& text(std::string_view name, std::optional<std::string>& value, std::string_view help);
  // All the words that remain, and at least one.
  Command& texts(std::string_view name, std::vector<std::string>& values, std::string_view help);
  // Unlike a text, a path may be any bytes. `kind` stands for the path in the help.
  Command& path(std::string_view name, std::string& value, std::string_view help);
  Command& path(std::string_view name, std::optional<std::string>& value, std::string_view help,
                std::string_view kind = "PATH");
  Command& duration(std::string_view name, std::optional<Duration>& value, std::string_view help);
  Command& integer(std::string_view name, std::optional<std::int64_t>& value, std::string_view help);

  // `words` may leave out the enumeration's last values.
  template <typename Enum>
  Command& choice(std::string_view name, Enum& value, const std::vector<std::string_view>& words = words_of<Enum>()) {
    return choose(name, words, [&value](std::size_t index) { value = static_cast<Enum>(index); });
  }

  // The option that was added last needs another, or can't go with it.
  Command& needs(std::string_view other);
  Command& excludes(std::string_view other);

  // The action runs only once the whole command line has been found good, and no subcommand of this one was given.
  void runs(std::function<void()> action);

 private:
  using Store = std::function<void(const std::string&)>;

  Command& add(std::string_view name, std::string_view help, std::string_view kind, Store store);
  Command& choose(std::string_view name, const std::vector<std::string_view>& words,
                  std::function<void(std::size_t)> store);

  CLI::App& app_;
  CLI::Option* last_option_ = nullptr;
};

// A program's whole command line, with --help and --version.
class CommandLine {
 public:
  CommandLine(std::string_view program, std::string_view description, std::string_view footer);
  CommandLine(const CommandLine&) = delete;
  CommandLine& operator=(const CommandLine&) = delete;
  ~CommandLine();

  [[nodiscard]] Command root() const { return Command{*app_}; }

  // Runs the action of the command that was given, or prints the help or the version. Throws UsageError.
  void run(int argc, const char* const* argv);

 private:
  std::unique_ptr<CLI::App> app_;
};

}  // namespace sterild
