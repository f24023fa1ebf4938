#pragma once

#include "daemon/gateway/status_feed.hpp"
#include "daemon/gateway/uplink.hpp"

namespace sterild::gateway::mqtt {

// Who the cabinet is, and its status as MQTT has it: the daemon's, with `ends_at` and `lamp_hours` added.
class CabinetStatus {
 public:
  // The daemon is asked this often, so that one which hangs is noticed.
  static constexpr Duration ask_period = 1s;

  CabinetStatus(StatusFeed& feed, Uplink& uplink, protocol::Voucher by, EventLoop& loop, Task on_change);

  // Both are nullopt while the daemon is away. A daemon that has come back may be another cabinet, so there is no
  // status until it has said who it is.
  [[nodiscard]] const std::optional<protocol::Info>& info() const { return info_; }
  [[nodiscard]] const std::optional<json::Value>& status() const { return status_; }

  // Reads the lamp's hours anew.
  void refresh_lamp_hours() { wants_hours_ = true, inquire(); }

 private:
  void take(const StatusFeed::News& news);
  void inquire();
  void rebuild();

  StatusFeed& feed_;
  Uplink& uplink_;
  protocol::Voucher by_;
  EventLoop& loop_;
  Task on_change_;
  std::optional<json::Value> daemon_status_;
  std::optional<protocol::Info> info_;
  std::optional<double> lamp_hours_;
  std::optional<WallTime> ends_at_;
  std::optional<json::Value> status_;
  unsigned absences_ = 0;
  bool wants_info_ = true;
  bool wants_hours_ = true;
  bool is_inquiring_ = false;
  std::unique_ptr<Timer> tick_;
};

}  // namespace sterild::gateway::mqtt
