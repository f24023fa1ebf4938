#pragma once

#include <chrono>
#include <fstream>

#include "tests/support/json.hpp"
#include "tests/support/process.hpp"

namespace sterild::test {

// Debian's Mosquitto, on a free port of loopback. It saves its sessions as docs/fleet.md advises.
class Broker {
 public:
  static constexpr const char* open_to_all = "allow_anonymous true";

  // `settings` are further lines of its configuration. Those of a listener apply to `port`.
  explicit Broker(const std::string& settings = open_to_all);

  // A second start is on the same ports, and follows a SIGKILL.
  void start(const std::string& settings = open_to_all);
  // Makes a password file with that user and `tests`, and returns the setting for it.
  [[nodiscard]] std::string passwords(const std::string& user, const std::string& password) const;
  // What goes into the gateway's `mqtt` mapping.
  [[nodiscard]] std::string address() const { return "host: 127.0.0.1, port: " + std::to_string(port); }
  // Mosquitto's own client, as the user `tests`, on a listener of its own that has no TLS.
  [[nodiscard]] Arguments client(const std::string& program) const;
  void publish(const std::string& topic, const std::string& payload, bool is_retained = false) const;
  // What the broker has retained at that topic. It waits for there to be something.
  [[nodiscard]] std::string retained(const std::string& topic) const;

  Scratch scratch;
  int port = 0;
  std::optional<Process> process;
};

// Hears every topic through `mosquitto_sub`, in a session that outlasts the broker's restarts.
class Subscriber {
 public:
  struct Heard {
    std::chrono::system_clock::time_point at;
    std::string payload;
  };

  enum class Route : std::uint8_t { own_listener, tcp };

  explicit Subscriber(const Broker& broker, Route route = Route::own_listener);

  [[nodiscard]] const std::vector<Heard>& all(const std::string& topic);
  // Empty if there has been none.
  [[nodiscard]] std::string last(const std::string& topic);
  // The ids of the records at that topic, without the duplicates, in the order of their arrival.
  [[nodiscard]] std::vector<std::int64_t> ids(const std::string& topic);

 private:
  Process process_;
  std::ifstream output_;
  std::string part_of_line_;
  std::map<std::string, std::vector<Heard>> heard_;
};

}  // namespace sterild::test
