#pragma once

#include <deque>
#include <filesystem>
#include <optional>
#include <string>

#include "daemon/protocol/json.hpp"
#include "hal/file_descriptor.hpp"
#include "hal/wakeup.hpp"

namespace sterild::cli {

// A connection to the daemon. Everything throws Failure.
class Client {
 public:
  static constexpr Duration usual_patience = 10s;

  explicit Client(std::filesystem::path socket);

  // The method's result.
  Json call(const std::string& method, const Json& params = Json::object(), Duration patience = usual_patience);

  // The next status of a subscription, or nullopt once `interrupt_fd` is readable. A daemon that falls silent is asked
  // whether it is still there.
  std::optional<Json> next_status(int interrupt_fd = hal::no_fd);

 private:
  [[nodiscard]] std::optional<Json> receive(Instant deadline, int interrupt_fd = hal::no_fd);
  [[noreturn]] void lost(std::string_view how) const;

  std::filesystem::path path_;
  hal::FileDescriptor socket_;
  std::string input_;
  std::deque<Json> statuses_;
  int last_id_ = 0;
};

}  // namespace sterild::cli
