#pragma once

#include <atomic>
#include <filesystem>

#include "daemon/gateway/failure_log.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/values/json_fields.hpp"

namespace sterild::gateway {

// A file that says how far the records have been delivered. It is written on a worker.
class PlaceFile {
 public:
  PlaceFile(std::filesystem::path file, EventLoop& loop, Log& log)
      : file_{std::move(file)}, log_{log}, failures_{log}, disk_{loop.worker("cursor")} {}

  // If the file is there and can't be used, that is logged with its `consequence`.
  void load(const std::function<void(const json::Value&)>& take, std::string_view consequence) const;
  void save(const json::Value& content);

 private:
  std::filesystem::path file_;
  Log& log_;
  FailureLog failures_;
  std::shared_ptr<std::atomic<unsigned>> latest_save_ = std::make_shared<std::atomic<unsigned>>();
  std::unique_ptr<Worker> disk_;
};

// The first field of each of the gateway's files.
inline void version_field(json::Fields& field) {
  constexpr std::int64_t present_version = 1;
  auto version = present_version;
  field("version", version);
  if (version != present_version) throw std::invalid_argument{"it is from a later release"};
}

}  // namespace sterild::gateway
