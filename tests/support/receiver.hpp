#pragma once

#include <sstream>

#include "tests/support/json.hpp"
#include "tests/support/local_server.hpp"

namespace sterild::test {

[[nodiscard]] inline std::vector<Json> json_lines(const std::string& text) {
  std::vector<Json> values;
  std::istringstream lines{text.substr(0, text.rfind('\n') + 1)};
  for (std::string line; std::getline(lines, line);) values.push_back(Json::parse(line));
  return values;
}

// Runs receiver.py.
struct Receiver : LocalServer {
  // It has 40 bytes, since a key of 32 is the easy case for libsodium.
  static constexpr const char* secret = "whsec_AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8gISIjJCUmJw==";

  Receiver()
      : LocalServer{[](const LocalServer& own) -> Arguments {
          const std::string script = STERILD_SOURCE_DIR "/tests/support/receiver.py";
          return {"/usr/bin/python3", script, std::to_string(own.port), secret, own.scratch.write("orders", "")};
        }} {}

  // An item of `notify`.
  [[nodiscard]] std::string target(const std::string& keys = "") const {
    return "{webhook: 'http://" + address() + "/hidden-path', secret_file: " + scratch.write("secret", secret) + ", " +
           keys + "}";
  }
  void answer_with(const std::string& orders) const {
    std::filesystem::rename(scratch.write("next-orders", orders), scratch.path("orders"));
  }
  // The posts that have had that answer, since the receiver last started.
  [[nodiscard]] std::vector<Json> posts(const std::string& status = "204") const {
    auto all = json_lines(process->out());
    std::erase_if(all, [&](const Json& post) { return post["status"] != status; });
    return all;
  }
};

}  // namespace sterild::test
