#pragma once

#include <list>
#include <memory>

#include "daemon/gateway/address.hpp"
#include "daemon/loop/event_loop.hpp"

namespace sterild::gateway {

// Holds the web's connections to their limits. A newcomer is never turned away, since it may bring a `stop`: a
// connection that is doing nothing for anyone goes in its place.
class Connections {
 public:
  static constexpr std::size_t most = 160;
  // For a whole request, from when the connection was made or its last answer ended.
  static constexpr Duration request_time = 10s;
  // Of answers that their clients have not read yet. A short answer, such as that to `stop`, always finds room.
  static constexpr std::size_t most_unread_bytes = std::size_t{8} << 20U;
  static constexpr std::size_t short_answer = std::size_t{16} * 1024;

  enum class Stage : std::uint8_t {
    receiving,
    served,   // it waits for the daemon, or is a stream; those have limits of their own
    sending,  // an answer that is complete
    dropped,
  };
  struct Connection {
    int socket;
    Address peer;
    Instant since;
    Stage stage = Stage::receiving;
    bool is_between_requests = false;
    Instant read_at;               // its latest request
    Instant unread_since = never;  // bytes have come, at some time after this, that were not read at once
    std::size_t answer_size = 0;
  };

  // A connection that is dropped is told why, unless it speaks TLS.
  Connections(EventLoop& loop, bool is_tls);

  // The reference lasts until remove().
  [[nodiscard]] Connection& add(int socket);
  void remove(const Connection& connection);
  void await_next_request(Connection& connection);
  // Returns false if there is no room for an answer of that size.
  [[nodiscard]] bool hold_answer(Connection& connection, std::size_t size) const;

  // The earliest that the request which has just been read can have arrived. The kernel tells only when the latest
  // bytes came, and those may be a later request's if the connection was not being read.
  [[nodiscard]] Instant date_request(Connection& connection);
  // Call this before answering, in case the client has sent more meanwhile.
  void note_early_bytes(Connection& connection, Instant request_arrived_at) const;

 private:
  static constexpr Duration pulse_period = 250ms;

  void note_running();
  void make_room();
  void drop_the_late();
  void drop(Connection& connection, std::string_view status, const std::string& why) const;

  EventLoop& loop_;
  bool is_tls_;
  std::list<Connection> all_;
  Instant ran_at_;
  Instant stall_began_at_;
  Instant stall_ended_at_;
  std::unique_ptr<Timer> timer_;
};

}  // namespace sterild::gateway
