#pragma once

#include "daemon/gateway/back_off.hpp"
#include "daemon/gateway/mqtt/session.hpp"

namespace sterild::gateway::mqtt {

// Keeps a session with the broker, through the failures of the broker and the network.
class Connector {
 public:
  // A connection that has lasted this long ends the back-off, and is logged.
  static constexpr Duration settling_time = 1s;

  // `on_session` is given each new session, and then null before that session is destroyed.
  Connector(Options options, EventLoop& loop, Log& log, std::function<void(Session*)> on_session);

  // Ends the present session, if there is one, and from now on connects as this client.
  void dial_as(std::string client_id, Message will);

 private:
  void dial();
  void begin(std::shared_ptr<Handle> handle);
  void hang_up();
  void lose(const std::string& why);

  Options options_;
  EventLoop& loop_;
  Log& log_;
  std::function<void(Session*)> on_session_;
  std::string client_id_;
  Message will_;
  bool is_dialling_ = false;
  BackOff back_off_;
  FailureLog failures_{log_};
  std::optional<Session> session_;
  std::unique_ptr<Timer> retry_;
  std::unique_ptr<Timer> settled_;
  std::unique_ptr<Worker> worker_;
};

}  // namespace sterild::gateway::mqtt
