#pragma once

#include "daemon/gateway/mqtt/cabinet_status.hpp"
#include "daemon/gateway/mqtt/connector.hpp"
#include "daemon/gateway/mqtt/cursor.hpp"

namespace sterild::gateway::mqtt {

// Joins the cabinet to an MQTT broker.
class Bridge {
 public:
  Bridge(const Options& options, const std::filesystem::path& state_dir, StatusFeed& feed, Uplink& uplink,
         EventLoop& loop, Log& log);
  Bridge(const Bridge&) = delete;
  Bridge& operator=(const Bridge&) = delete;
  ~Bridge();

  [[nodiscard]] bool is_connected() const { return topics_ != nullptr; }

 private:
  struct Topics;

  void become(const std::string& cabinet);
  void serve(Session* session);
  void update();
  void announce();

  Options options_;
  Uplink& uplink_;
  EventLoop& loop_;
  Log& log_;
  std::string instance_;
  std::string cabinet_;
  FailureLog duplicate_ids_{log_};
  Cursor cursor_;
  CabinetStatus cabinet_status_;
  Connector connector_;
  std::unique_ptr<Topics> topics_;
};

}  // namespace sterild::gateway::mqtt
