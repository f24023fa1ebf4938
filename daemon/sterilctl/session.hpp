#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "daemon/client/client.hpp"

namespace sterild::cli {

namespace methods = protocol::methods;

// One run of sterilctl: its global options, its commands' arguments, and its way to the daemon.
class Session {
 public:
  std::optional<std::string> socket;
  bool json = false;

  // Makes room for a command's arguments, which lasts as long as the session.
  template <typename Arguments>
  [[nodiscard]] Arguments& arguments() {
    return *static_cast<Arguments*>(arguments_.emplace_back(new Arguments{}).get());
  }

  [[nodiscard]] std::filesystem::path socket_path() const;
  [[nodiscard]] client::Client& client();

  // Prints the result itself under --json, and otherwise the words.
  template <typename Result>
  void print(const Result& result, const std::string& words) const {
    print_line(json ? json::write(result).line() : words);
  }

  // Calls a method, and prints its result.
  template <typename Parameters, typename Result>
  void show(protocol::Method<Parameters, Result> method, std::string (*describe)(const Result&),
            const std::type_identity_t<Parameters>& parameters = {}) {
    const auto result = client().call(method, parameters);
    print(result, describe(result));
  }

  // Calls a method that changes something, and prints the status with which the daemon answers.
  template <typename Parameters>
  void command(protocol::Method<Parameters, protocol::Status> method,
               const std::type_identity_t<Parameters>& parameters = {}) {
    print_status(client().call(method, parameters));
  }

 private:
  static void print_line(const std::string& line);
  void print_status(const json::Received<protocol::Status>& status) const;

  std::vector<std::shared_ptr<void>> arguments_;
  std::optional<client::Client> client_;
};

}  // namespace sterild::cli
