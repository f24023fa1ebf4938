#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "daemon/protocol/json.hpp"

namespace CLI {
class App;
}

namespace sterild::cli {

// A subcommand whose arguments become the parameters of a method. An argument is named `--some-name` or, if it is
// positional, `SOME_NAME`; either gives the parameter `some_name`. Only command.cpp sees CLI11, which is slow to
// compile.
class Command {
 public:
  using Action = std::function<void(Json params)>;

  explicit Command(CLI::App& app) : app_{app} {}

  [[nodiscard]] Command subcommand(const std::string& name, const std::string& help) const;

  // One that only holds further subcommands.
  [[nodiscard]] Command group(const std::string& name, const std::string& help) const;

  Command& text(const std::string& name, const std::string& help);
  Command& required(const std::string& name, const std::string& help, const std::vector<std::string>& choices = {});
  Command& path(const std::string& name, const std::string& help);
  Command& duration(const std::string& name, const std::string& help);
  Command& integer(const std::string& name, const std::string& help);
  Command& texts(const std::string& name, const std::string& help);
  Command& flag(const std::string& name, const std::string& help);

  void runs(Action action);

 private:
  CLI::App& app_;
  std::shared_ptr<Json> params_ = std::make_shared<Json>(Json::object());
};

}  // namespace sterild::cli
