#pragma once

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "hal/file_descriptor.hpp"
#include "hal/time.hpp"

namespace sterild::cli {

// Questions to the person at the terminal, a line at a time, on standard error. What was typed before a question was
// put never answers it.
class Dialogue {
 public:
  // The person has pressed Ctrl-C or Ctrl-D, or the terminal has gone.
  struct Abandoned : std::runtime_error {
    using std::runtime_error::runtime_error;
  };

  // Throws Failure unless standard input is a terminal.
  Dialogue();

  static void say(const std::string& text);

  // Returns the answer in lower case; or nullopt as soon as `has_happened`, which is polled, says so.
  std::optional<std::string> ask(const std::string& question, const std::function<bool()>& has_happened = {});
  // Returns the answer as it was typed, without the spaces around it.
  [[nodiscard]] std::string ask_for_text(const std::string& question) { return *read_answer(question, {}); }
  // Asks until the answer is yes or no.
  [[nodiscard]] bool confirm(const std::string& question);
  // Asks until the answer is a choice's number or its first word, and returns its place in the list.
  [[nodiscard]] std::size_t choose(const std::string& question, const std::vector<std::string>& choices);
  // Waits until the condition holds, or for `longest`; returns whether it holds.
  bool wait(const std::function<bool()>& condition, Duration longest);

 private:
  std::optional<std::string> read_answer(const std::string& question, const std::function<bool()>& has_happened);
  // Returns whether a line has been typed.
  bool pause(bool listens);

  hal::FileDescriptor signals_;
};

}  // namespace sterild::cli
