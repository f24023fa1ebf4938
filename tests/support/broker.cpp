#include "tests/support/broker.hpp"

#include <fmt/core.h>

#include <random>
#include <set>
#include <sstream>

namespace sterild::test {
namespace {

std::string output_of(const Arguments& command) {
  const auto finished = run(command);
  if (finished.code != 0) throw std::runtime_error{command[0] + " failed: " + finished.err};
  return finished.out;
}

}  // namespace

// The port is below those that the kernel hands out, so that no connection takes it while the broker is away.
Broker::Broker(const std::string& settings) {
  for (int tries_left = 20;; --tries_left) {
    port = 10000 + static_cast<int>(std::random_device{}() % 20000);
    try {
      start(settings);
      return;
    } catch (const std::runtime_error& /*the port may be in use*/) {
      if (tries_left == 0) throw;
    }
  }
}

void Broker::start(const std::string& settings) {
  process.reset();
  const auto config =
      scratch.write("mosquitto.conf", fmt::format(R"(user root
persistence true
persistence_location {}
autosave_on_changes true
autosave_interval 1
max_queued_messages 1000000
listener 0 {}
listener {} 127.0.0.1
{}
)",
                                                  scratch.path(), scratch.path("socket"), port, settings));
  process.emplace(Arguments{"/usr/sbin/mosquitto", "-c", config});
  if (!eventually([&] { return process->err().find(" running\n") != std::string::npos || !process->running(); }) ||
      !process->running())
    throw std::runtime_error{"the broker did not start: " + process->err()};
}

std::string Broker::passwords(const std::string& user, const std::string& password) const {
  output_of({"mosquitto_passwd", "-c", "-b", scratch.path("passwords"), user, password});
  output_of({"mosquitto_passwd", "-b", scratch.path("passwords"), "tests", "tests"});
  return "password_file " + scratch.path("passwords") + '\n';
}

Arguments Broker::client(const std::string& program) const {
  return {program, "--unix", scratch.path("socket"), "-u", "tests", "-P", "tests", "-q", "1"};
}

void Broker::publish(const std::string& topic, const std::string& payload, bool is_retained) const {
  const auto message = payload.empty() ? Arguments{"-n"} : Arguments{"-f", scratch.write("payload", payload)};
  output_of(client("mosquitto_pub") + Arguments{"-t", topic} + message + Arguments(is_retained ? 1 : 0, "-r"));
}

std::string Broker::retained(const std::string& topic) const {
  std::string payload;
  const auto command = client("mosquitto_sub") + Arguments{"-t", topic, "--retained-only", "-C", "1", "-N"};
  if (!eventually([&] { return !(payload = output_of(command)).empty(); }))
    throw std::runtime_error{"nothing is retained at " + topic};
  return payload;
}

Subscriber::Subscriber(const Broker& broker, Route route)
    : process_{(route == Route::tcp
                    ? Arguments{"mosquitto_sub", "-h", "127.0.0.1", "-p", std::to_string(broker.port), "-q", "1"}
                    : broker.client("mosquitto_sub")) +
               Arguments{"-c", "-i", "tests", "-t", "#", "-F", R"(%U\t%t\t%p)"}},
      output_{process_.out_file()} {
  broker.publish("tests/ready", "yes", true);
  if (!eventually([this] { return last("tests/ready") == "yes"; }))
    throw std::runtime_error{"mosquitto_sub did not subscribe: " + process_.err()};
}

const std::vector<Subscriber::Heard>& Subscriber::all(const std::string& topic) {
  output_.clear();
  for (std::string piece; std::getline(output_, piece);) {
    part_of_line_ += piece;
    if (output_.eof()) break;
    std::istringstream line{std::exchange(part_of_line_, {})};
    double seconds = 0;
    std::string at_topic;
    std::string payload;
    std::getline(std::getline((line >> seconds).ignore(), at_topic, '\t'), payload);
    const auto since_1970 = std::chrono::round<std::chrono::microseconds>(std::chrono::duration<double>{seconds});
    heard_[at_topic].push_back({std::chrono::system_clock::time_point{since_1970}, payload});
  }
  return heard_[topic];
}

std::string Subscriber::last(const std::string& topic) {
  const auto& heard = all(topic);
  return heard.empty() ? "" : heard.back().payload;
}

std::vector<std::int64_t> Subscriber::ids(const std::string& topic) {
  std::vector<std::int64_t> in_order;
  std::set<std::int64_t> seen;
  for (const auto& heard : all(topic)) {
    const std::int64_t id = Json::parse(heard.payload)["id"];
    if (seen.insert(id).second) in_order.push_back(id);
  }
  return in_order;
}

}  // namespace sterild::test
