#pragma once

#include <functional>
#include <map>

#include "daemon/gateway/failure_log.hpp"
#include "daemon/gateway/mqtt/handle.hpp"
#include "daemon/loop/event_loop.hpp"
#include "hal/file_descriptor.hpp"

namespace sterild::gateway::mqtt {

// One connection to the broker, on the loop. No function blocks or throws, and none runs a callback before it returns.
class Session {
 public:
  // A broker that owes an answer, and gives none for this long, is lost.
  static constexpr Duration patience = 15s;

  // `on_lost` is the last thing that the session does, and may destroy it.
  Session(std::shared_ptr<Handle> handle, EventLoop& loop, Log& log, Task on_admitted,
          std::function<void(const std::string& why)> on_lost);

  void publish(const Message& message, std::function<void(bool is_accepted)> on_answer = {});
  void subscribe(const std::string& filter, std::function<void(const Message&)> on_message);
  // Whatever the broker sends after its answer, it had not sent when this was called.
  void probe(Task on_answer);

  // The size of the messages that the broker has not acknowledged.
  [[nodiscard]] std::size_t backlog() const;

 private:
  struct Awaited {
    std::string act;  // goes on from "the broker does not let the gateway"
    std::size_t size = 0;
    std::function<void(bool is_accepted)> on_answer;
  };

  void send(const std::function<Handle::PacketId()>& request, Awaited awaited);
  void exchange();
  void take(Handle::Admitted /*admitted*/);
  void take(const Handle::Answer& answer);
  void take(const Message& message);
  void plan();

  std::shared_ptr<Handle> handle_;
  EventLoop& loop_;
  Log& log_;
  Task on_admitted_;
  std::function<void(const std::string&)> on_lost_;
  std::optional<std::string> why_lost_;
  Instant answer_due_;
  Instant planned_for_;
  std::map<Handle::PacketId, Awaited> awaited_;
  std::map<std::string, FailureLog> refused_;  // by the act
  std::vector<std::pair<std::string, std::function<void(const Message&)>>> subscriptions_;
  hal::FileDescriptor socket_;  // a copy, since the library closes its own while that would still be watched
  std::unique_ptr<Timer> timer_;
  std::unique_ptr<Watch> watch_;
};

}  // namespace sterild::gateway::mqtt
