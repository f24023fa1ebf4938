#pragma once

#include <functional>
#include <optional>
#include <string>

#include "daemon/sterilctl/client.hpp"

namespace sterild::cli {

// One run of sterilctl: its global options, and its connection once a command needs one.
class Session {
 public:
  using Describe = std::function<std::string(const Json&)>;

  std::optional<std::string> socket;
  bool json = false;

  Client& client();

  // The result itself under --json, or else in words.
  void print(const Json& result, const Describe& describe) const;

  // Calls a method that returns the status, and prints that.
  void command(const std::string& method, const Json& params = Json::object(),
               Duration patience = Client::usual_patience);

 private:
  std::optional<Client> client_;
};

}  // namespace sterild::cli
