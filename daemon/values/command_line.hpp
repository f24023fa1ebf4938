#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/values/word.hpp"
#include "hal/time.hpp"

// The command lines of all our programs. Only command_parser.cpp sees CLI11, which is slow to compile.
namespace sterild {

// The command line is wrong. The message gives the cause and the way out.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A program or one of its subcommands. An argument is named `--some-name` or, if it is positional, `SOME_NAME`. It is
// stored in the variable that is given, which must outlive the parsing; and it is required unless that is an optional.
class Command {
 public:
  Command(std::string_view name, std::string_view help) : name_{name}, help_{help} {}
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;
  ~Command();

  // A command that has subcommands, and runs nothing itself, requires one of them.
  [[nodiscard]] Command& subcommand(std::string_view name, std::string_view help);

  Command& flag(std::string_view name, bool& given, std::string_view help);
  Command& text(std::string_view name, std::string& value, std::string_view help);
  Command& text(std::string_view name, std::optional<std::string>& value, std::string_view help);
  // All the words that remain, and at least one.
  Command& texts(std::string_view name, std::vector<std::string>& values, std::string_view help);
  // An option that may be given any number of times.
  Command& repeated(std::string_view name, std::vector<std::string>& values, std::string_view help);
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

  // Takes this command for the whole program, with --help and --version. Runs the action of the command that the
  // arguments give, or prints the help, which ends with `footer`, or the version. Throws UsageError.
  void run_as_program(int argc, const char* const* argv, std::string_view footer) const;

 private:
  friend class Parser;
  using Store = std::function<void(const std::string&)>;  // may refuse a word by throwing std::invalid_argument
  enum class Form : std::uint8_t { flag, optional, required, list, repeated };
  struct Argument {
    std::string name;
    std::string help;
    std::string kind;
    Form form;
    Store store;
    std::vector<std::string> needs;
    std::vector<std::string> excludes;
  };

  Command& add(std::string_view name, std::string_view help, std::string_view kind, Form form, Store store);
  Command& choose(std::string_view name, const std::vector<std::string_view>& words,
                  std::function<void(std::size_t)> store);

  std::string name_;
  std::string help_;
  std::vector<Argument> arguments_;
  std::list<Command> subcommands_;
  std::function<void()> action_;
};

}  // namespace sterild
