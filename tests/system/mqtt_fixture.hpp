#pragma once

#include "tests/support/broker.hpp"
#include "tests/system/gateway_fixture.hpp"

namespace sterild::test {

// A daemon, its gateway, a real Mosquitto, and a subscriber to all of it.
struct Mqtt : GatewayFixture {
  // `keys` go into the gateway's `mqtt` mapping.
  void start_gateway(const std::string& keys = "") {
    id = json({"info"})["id"];
    web.emplace(remote, broker.address() + ", " + keys);
  }
  void go_online(const std::string& keys = "", const std::vector<std::string>& changes = {}) {
    boot_remote(changes);
    start_gateway(keys);
    if (!becomes("online")) throw std::runtime_error{"the cabinet is not online: " + web->process->err()};
  }

  [[nodiscard]] std::string topic(const std::string& last_level) const { return "sterild/" + id + '/' + last_level; }
  [[nodiscard]] bool becomes(const std::string& availability) {
    return eventually([&] { return heard.last(topic("availability")) == availability; });
  }
  [[nodiscard]] bool status_has(const std::string& text) {
    return eventually([&] { return heard.last(topic("status")).find(text) != std::string::npos; });
  }

  // How many lines of the gateway's log have it.
  [[nodiscard]] int gateway_logged(const std::string& text) const { return lines_with(text, web->process->err()); }
  [[nodiscard]] testing::AssertionResult gateway_logs(const std::string& text, int times = 1) const {
    return testing::AssertionResult{eventually([&] { return gateway_logged(text) >= times; })} << web->process->err();
  }

  // A cycle that is stopped at once, since only its record matters.
  void make_cycle() const {
    json({"start"});
    json({"stop"});
  }
  // Waits for the subscriber to have every record that the daemon has, and in the daemon's order.
  void expect_every_record() {
    for (const auto& [command, list, name] :
         {std::tuple{"history", "cycles", "cycle"}, {"events", "events", "event"}}) {
      const auto page = Json::parse(ask_daemon(request(command, R"({"after":0,"limit":1000})")))["result"][list];
      std::vector<std::int64_t> ids;
      for (const auto& record : page) ids.push_back(record["id"]);
      const auto at = topic(name);
      EXPECT_TRUE(eventually([&] { return heard.ids(at).size() >= ids.size(); })) << web->process->err();
      EXPECT_EQ(heard.ids(at), ids) << name;
    }
  }
  std::string ask_daemon(const std::string& line) const {
    const RawClient client{socket};
    client.send(line);
    return client.read_line();
  }

  Broker broker;
  Subscriber heard{broker};
  std::string id;
};

}  // namespace sterild::test
