#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "daemon/gateway/mqtt/options.hpp"
#include "hal/time.hpp"

struct mosquitto;

namespace sterild::gateway::mqtt {

struct Message {
  std::string topic;
  std::string payload;
  bool is_retained = false;
  std::optional<std::chrono::seconds> life;  // after which the broker forgets it
};

// The connection has failed, or could not be made. The text is the cause.
struct Lost : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// One connection through libmosquitto, in MQTT 5 and with a clean session. A handle is never connected twice, since the
// library would then send its old messages again. Every function throws Lost, and only the constructor blocks.
class Handle {
 public:
  // The broker gives up on a silent gateway after one and a half of these.
  static constexpr std::chrono::seconds keep_alive{20};
  // The broker drops what is larger, and does not send it.
  static constexpr std::uint32_t largest_packet = 1024 * 1024;

  using PacketId = int;
  struct Admitted {};
  struct Answer {
    PacketId to = 0;
    std::optional<std::string> refusal;
  };
  using News = std::variant<Admitted, Answer, Message>;

  Handle(const Options& options, const std::string& client_id, const Message& will);
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  // Hangs up without a farewell, so that the broker publishes the will.
  ~Handle() = default;

  [[nodiscard]] int fd() const;
  [[nodiscard]] bool has_output() const;

  // Reads and writes what it can without waiting, and keeps the connection alive.
  [[nodiscard]] std::vector<News> exchange();

  // At QoS 1.
  PacketId publish(const Message& message);
  // At QoS 0, to what others publish from now on. A message keeps the retain flag that its sender gave it.
  PacketId subscribe(const std::string& filter);
  // Asks for an answer, which no other client sees.
  PacketId probe();

 private:
  void listen();
  void check(int result) const;

  std::vector<News> news_;
  std::string why_lost_;  // the library gives the cause to a callback, and returns a vaguer one
  bool is_tls_ = false;
  bool is_admitted_ = false;
  PacketId last_unsent_ = 0;  // the library's ids are positive, and these are not
  std::unique_ptr<mosquitto, void (*)(mosquitto*)> client_;
};

}  // namespace sterild::gateway::mqtt
