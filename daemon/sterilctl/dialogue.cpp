#include "daemon/sterilctl/dialogue.hpp"

#include <fmt/core.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <iostream>
#include <sstream>

#include "daemon/loop/signals.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"
#include "hal/wakeup.hpp"

namespace sterild::cli {
namespace {

// Breaks the lines between words. A line that goes on keeps its indent.
std::string wrapped(const std::string& text) {
  constexpr std::size_t columns = 78;
  std::string result;
  std::istringstream lines{text};
  for (std::string line; std::getline(lines, line);) {
    auto rest = text::decode(line).value_or(U"");
    const std::u32string indent(std::min(rest.find_first_not_of(U' '), rest.size()), U' ');
    for (auto end = rest.rfind(U' ', columns);
         rest.size() > columns && end != std::u32string::npos && end > indent.size(); end = rest.rfind(U' ', columns)) {
      result += text::encode(rest.substr(0, end)) + '\n';
      rest.replace(0, end + 1, indent);
    }
    result += text::encode(rest) + '\n';
  }
  return result;
}

}  // namespace

Dialogue::Dialogue() {
  if (::isatty(STDIN_FILENO) == 0)
    throw Failure{Exit::usage, "this asks questions of a person, so it needs a terminal"};
  signals_ = catch_stop_signals({SIGHUP});
}

void Dialogue::say(const std::string& text) { std::cerr << wrapped(text) << std::flush; }

bool Dialogue::pause(bool listens) {
  const auto ready =
      hal::wait_for_input({signals_.get(), listens ? STDIN_FILENO : hal::no_fd}, Instant::clock::now() + 25ms);
  if (ready[0]) throw Abandoned{"it was interrupted"};
  return ready[1];
}

std::optional<std::string> Dialogue::read_answer(const std::string& question,
                                                 const std::function<bool()>& has_happened) {
  ::tcflush(STDIN_FILENO, TCIFLUSH);
  std::cerr << wrapped(question) << "> " << std::flush;
  while (!pause(true)) {
    if (!has_happened || !has_happened()) continue;
    std::cerr << "seen\n";
    return std::nullopt;
  }
  std::array<char, 4096> line{};
  const auto count = ::read(STDIN_FILENO, line.data(), line.size());
  if (count <= 0) throw Abandoned{"its input ended"};
  return std::string{text::trimmed({line.data(), static_cast<std::size_t>(count)})};
}

std::optional<std::string> Dialogue::ask(const std::string& question, const std::function<bool()>& has_happened) {
  const auto answer = read_answer(question, has_happened);
  return answer ? std::optional{text::ascii_lower(*answer)} : std::nullopt;
}

bool Dialogue::confirm(const std::string& question) {
  for (;;) {
    const auto answer = ask(question + " (y or n)");
    if (answer == "y" || answer == "yes" || answer == "n" || answer == "no") return answer->starts_with('y');
  }
}

std::size_t Dialogue::choose(const std::string& question, const std::vector<std::string>& choices) {
  auto prompt = question;
  for (std::size_t place = 0; place < choices.size(); ++place)
    prompt += fmt::format("\n  {}  {}", place + 1, choices[place]);
  for (;; prompt = fmt::format("Type a number from 1 to {}.", choices.size())) {
    const auto answer = *ask(prompt);
    const auto is_named = [&](const std::string& choice) {
      return text::ascii_lower(choice.substr(0, choice.find_first_of(" ,"))) == answer;
    };
    for (std::size_t place = 0; place < choices.size(); ++place) {
      if (answer == std::to_string(place + 1) ||
          (is_named(choices[place]) && std::ranges::count_if(choices, is_named) == 1))
        return place;
    }
  }
}

bool Dialogue::wait(const std::function<bool()>& condition, Duration longest) {
  for (const auto until = Instant::clock::now() + longest; !condition(); pause(false)) {
    if (Instant::clock::now() >= until) return false;
  }
  return true;
}

}  // namespace sterild::cli
