#pragma once

#include <stdexcept>

#include "tests/support/http.hpp"
#include "tests/support/process.hpp"

namespace sterild::test {

// The real gateway, on a port of loopback that the kernel chooses.
class RunningGateway {
 public:
  explicit RunningGateway(std::string remote_socket, std::string mqtt_keys = "", std::string targets = "")
      : mqtt{std::move(mqtt_keys)}, notify{std::move(targets)}, socket_{std::move(remote_socket)} {
    start();
  }

  // A second start is on the same port, and follows a SIGKILL. `keys` go into the mapping `web`, and stay there.
  void start(const std::optional<std::string>& keys = {}) {
    web_ = keys.value_or(web_);
    process.reset();
    std::filesystem::remove(scratch.path("state/url"));
    const auto config = scratch.write("gateway.yaml", "version: 1\nweb: {listen: '127.0.0.1:" + std::to_string(port) +
                                                          "', " + web_ + "}\nnotify: [" + notify + "]\n" +
                                                          (mqtt.empty() ? "" : "mqtt: {" + mqtt + "}"));
    process.emplace(command({"--config", config, "--socket", socket_}));
    if (!eventually([&] { return process->err().find("listening on") != std::string::npos || !process->running(); }) ||
        !process->running())
      throw std::runtime_error{"the gateway did not start: " + process->err()};
    url = read_file(scratch.path("state/url"));
    const std::string mark = "listening on 127.0.0.1:";
    port = std::stoi(process->err().substr(process->err().find(mark) + mark.size()));
  }

  [[nodiscard]] Arguments command(const Arguments& arguments) const {
    return Arguments{sterild_gateway, "--state-dir", scratch.path("state")} + arguments;
  }
  [[nodiscard]] std::string first_line_of(const Arguments& arguments) const {
    const auto finished = run(command(arguments));
    if (finished.code != 0) throw std::runtime_error{finished.err};
    return finished.out.substr(0, finished.out.find('\n'));
  }
  // Makes a token, and returns its header.
  [[nodiscard]] std::string bearer(const std::string& name, const std::string& role) const {
    return "Authorization: Bearer " + first_line_of({"token", "add", name, "--role", role}) + "\r\n";
  }

  [[nodiscard]] HttpAnswer get(const std::string& path, const std::string& headers = "") const {
    return HttpConnection{port}.send(http_request("GET", path, headers)).read_answer();
  }
  [[nodiscard]] static std::string rpc_request(const std::string& headers, const std::string& body) {
    return http_request("POST", "/rpc", headers + "Content-Type: application/json\r\n", body);
  }
  [[nodiscard]] HttpAnswer post(const std::string& headers, const std::string& body) const {
    return HttpConnection{port}.send(rpc_request(headers, body)).read_answer();
  }
  [[nodiscard]] HttpConnection open_stream(const std::string& headers) const {
    HttpConnection stream{port};
    const auto head = stream.send(http_request("GET", "/events", headers)).read_head();
    if (head.status != 200) throw std::runtime_error{"the stream was refused with " + std::to_string(head.status)};
    return stream;
  }

  Scratch scratch;
  std::string mqtt;    // goes into the mapping of that name
  std::string notify;  // goes into the list of that name
  std::optional<Process> process;
  std::string url;
  int port = 0;

 private:
  std::string socket_;
  std::string web_;
};

}  // namespace sterild::test
