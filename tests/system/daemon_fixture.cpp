#include "tests/system/daemon_fixture.hpp"

#include <sys/socket.h>

#include <csignal>
#include <sstream>

#include "daemon/protocol/unix_socket.hpp"
#include "hal/error.hpp"

namespace sterild::test {

RawClient::RawClient(const std::string& socket) : socket_{unix_socket()} {
  if (const int error_number = connect_to(socket_, socket)) throw hal::failure(error_number, "connect");
}

void RawClient::send(const std::string& bytes) const {
  ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

std::string RawClient::read_line() const {
  std::string line;
  for (char byte = 0; ::recv(socket_.get(), &byte, 1, 0) == 1 && byte != '\n';) line += byte;
  return line;
}

Finished DaemonFixture::stop_daemon() {
  daemon->signal(SIGTERM);
  return daemon->wait();
}

void DaemonFixture::TearDown() {
  if (!daemon || !daemon->running()) return;
  const auto finished = stop_daemon();
  EXPECT_EQ(finished.code, 0) << finished.err;
}

Arguments DaemonFixture::daemon_command(const std::vector<std::string>& changes) const {
  const auto config = scratch.write("sterild.yaml", cabinet_yaml(changes));
  return {sterild, "--simulate", "--config", config, "--socket", socket, "--state-dir", scratch.path("state")};
}

void DaemonFixture::launch(Arguments command) {
  daemon.emplace(std::move(command));
  const bool settled = eventually([this] { return ctl({"status"}).code == 0 || !daemon->running(); });
  if (!settled || !daemon->running()) throw std::runtime_error{"the daemon did not start: " + daemon->err()};
}

void DaemonFixture::boot(const std::vector<std::string>& changes) {
  launch(daemon_command(changes));
  ctl({"history", "--limit", "1"});  // a query waits for the writes before it
}

Json DaemonFixture::json(const Arguments& arguments) const {
  const auto finished = ctl(Arguments{"--json"} + arguments);
  if (finished.code != 0) throw std::runtime_error{finished.err};
  return Json::parse(finished.out);
}

bool DaemonFixture::reaches(const std::string& state) const {
  return eventually([&] { return json({"status"})["state"] == state; });
}

bool DaemonFixture::shows(const std::string& text) const {
  return eventually([&] { return ctl({"panel"}).out.find(text) != std::string::npos; });
}

bool DaemonFixture::warns_of(const std::string& code, bool present) const {
  return eventually(
      [&] { return (to_line(json({"status"})["warnings"]).find('"' + code + '"') != std::string::npos) == present; });
}

int lines_with(const std::string& text, const std::string& lines) {
  std::istringstream log{lines};
  int count = 0;
  for (std::string line; std::getline(log, line);) count += line.find(text) == std::string::npos ? 0 : 1;
  return count;
}

void DaemonFixture::light() const {
  json({"start"});
  if (!reaches("running")) throw std::runtime_error{"the lamp did not light"};
}

}  // namespace sterild::test
