#include "daemon/values/command_line.hpp"

#include <utility>

#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

// JSON can't carry other bytes, and replacing them would change what was asked for.
std::string checked_utf8(const std::string& word) {
  if (text::decode(word)) return word;
  throw std::invalid_argument{text::quote(word) + " is not valid UTF-8; check the terminal's encoding"};
}

std::int64_t parse_decimal(const std::string& word) {
  if (word.empty() || word.size() > 18 || word.find_first_not_of("0123456789") != std::string::npos)
    throw std::invalid_argument{text::quote(word) + " is not a whole decimal number"};
  return std::stoll(word);
}

}  // namespace

Command::~Command() = default;

Command& Command::subcommand(std::string_view name, std::string_view help) {
  return subcommands_.emplace_back(name, help);
}

Command& Command::add(std::string_view name, std::string_view help, std::string_view kind, Form form, Store store) {
  arguments_.push_back({std::string{name}, std::string{help}, std::string{kind}, form, std::move(store)});
  return *this;
}

Command& Command::flag(std::string_view name, bool& given, std::string_view help) {
  return add(name, help, "", Form::flag, [&given](const std::string&) { given = true; });
}

Command& Command::text(std::string_view name, std::string& value, std::string_view help) {
  return add(name, help, "TEXT", Form::required, [&value](const std::string& word) { value = checked_utf8(word); });
}

Command& Command::text(std::string_view name, std::optional<std::string>& value, std::string_view help) {
  return add(name, help, "TEXT", Form::optional, [&value](const std::string& word) { value = checked_utf8(word); });
}

Command& Command::texts(std::string_view name, std::vector<std::string>& values, std::string_view help) {
  return add(name, help, "", Form::list, [&values](const std::string& word) { values.push_back(checked_utf8(word)); });
}

Command& Command::repeated(std::string_view name, std::vector<std::string>& values, std::string_view help) {
  return add(name, help, "TEXT", Form::repeated,
             [&values](const std::string& word) { values.push_back(checked_utf8(word)); });
}

Command& Command::path(std::string_view name, std::string& value, std::string_view help) {
  return add(name, help, "PATH", Form::required, [&value](const std::string& word) { value = word; });
}

Command& Command::path(std::string_view name, std::optional<std::string>& value, std::string_view help,
                       std::string_view kind) {
  return add(name, help, kind, Form::optional, [&value](const std::string& word) { value = word; });
}

Command& Command::duration(std::string_view name, std::optional<Duration>& value, std::string_view help) {
  return add(name, help, "TIME", Form::optional, [&value](const std::string& word) { value = parse_duration(word); });
}

Command& Command::integer(std::string_view name, std::optional<std::int64_t>& value, std::string_view help) {
  return add(name, help, "N", Form::optional, [&value](const std::string& word) { value = parse_decimal(word); });
}

// The help lists the words between braces, which is where the shell's completion finds them.
Command& Command::choose(std::string_view name, const std::vector<std::string_view>& words,
                         std::function<void(std::size_t)> store) {
  std::string kind = "TEXT:";
  for (const auto word : words) kind.append(word == words.front() ? "{" : ",").append(word);
  return add(name, "", kind + "}", Form::required,
             [words, keep = std::move(store)](const std::string& word) { keep(index_of_word(word, words)); });
}

Command& Command::needs(std::string_view other) {
  arguments_.back().needs.emplace_back(other);
  return *this;
}

Command& Command::excludes(std::string_view other) {
  arguments_.back().excludes.emplace_back(other);
  return *this;
}

void Command::runs(std::function<void()> action) { action_ = std::move(action); }

}  // namespace sterild
