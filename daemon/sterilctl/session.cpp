#include "daemon/sterilctl/session.hpp"

#include <iostream>

#include "daemon/protocol/paths.hpp"
#include "daemon/sterilctl/describe.hpp"

namespace sterild::cli {

std::filesystem::path Session::socket_path() const {
  return socket ? std::filesystem::path{*socket} : paths::client_socket();
}

client::Client& Session::client() { return client_ ? *client_ : client_.emplace(socket_path()); }

void Session::print_line(const std::string& line) { std::cout << line << std::endl; }

void Session::print_status(const json::Received<protocol::Status>& status) const { print(status, status_line(status)); }

}  // namespace sterild::cli
