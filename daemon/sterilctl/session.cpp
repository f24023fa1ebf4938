#include "daemon/sterilctl/session.hpp"

#include <iostream>

#include "daemon/protocol/paths.hpp"
#include "daemon/sterilctl/describe.hpp"

namespace sterild::cli {

Client& Session::client() {
  if (!client_) client_.emplace(socket ? std::filesystem::path{*socket} : paths::client_socket());
  return *client_;
}

void Session::print(const Json& result, const Describe& describe) const {
  std::cout << (json ? to_line(result) : describe(result)) << std::endl;
}

void Session::command(const std::string& method, const Json& params, Duration patience) {
  print(client().call(method, params, patience), status_line);
}

}  // namespace sterild::cli
