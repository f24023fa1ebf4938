#pragma once

#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>

#include "daemon/protocol/messages.hpp"
#include "daemon/values/json_fields.hpp"
#include "hal/file_descriptor.hpp"
#include "hal/wakeup.hpp"

namespace sterild::client {

// The daemon is not there, has gone, has fallen silent, or makes no sense. A request that had been sent may have acted.
struct Unreachable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// One connection to the daemon. Every function throws Unreachable, after which the connection is closed.
class Connection {
 public:
  explicit Connection(std::filesystem::path socket) : path_{std::move(socket)} {}

  [[nodiscard]] bool is_open() const { return bool{socket_}; }
  [[nodiscard]] int fd() const { return socket_.get(); }
  // Closes the connection first, if it is open.
  void open();
  void close() { socket_ = {}; }
  // Whether the daemon has sent something that has not been received, or has hung up.
  [[nodiscard]] bool has_input() const { return !input_.empty() || hal::is_readable(socket_.get()); }

  // Each later request says that it is made for this person.
  void vouch_for(std::optional<protocol::Voucher> by) { by_ = std::move(by); }
  void send(std::string_view method, const json::Value& params);
  // Nullopt at the deadline, or once `interrupt_fd` is readable.
  [[nodiscard]] std::optional<protocol::Incoming> receive(Instant deadline, int interrupt_fd = hal::no_fd);

  template <typename Result>
  [[nodiscard]] json::Received<Result> understand(const json::Value& result) try {
    return json::read<json::Received<Result>>(result);
  } catch (const std::invalid_argument& wrong) {
    lose(std::string{"gave an answer that makes no sense: "} + wrong.what());
  }

  // `how` goes on from "the daemon at PATH".
  [[noreturn]] void lose(const std::string& how);

 private:
  std::filesystem::path path_;
  hal::FileDescriptor socket_;
  std::optional<protocol::Voucher> by_;
  std::string input_;
  std::int64_t last_id_ = 0;
};

}  // namespace sterild::client
