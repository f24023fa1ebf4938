#include "daemon/gateway/mqtt/cursor.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/protocol/records.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::gateway::mqtt {

Cursor::Cursor(const std::filesystem::path& state_dir, EventLoop& loop, Log& log)
    : file_{state_dir / "mqtt.json"}, failures_{log}, disk_{loop.worker("cursor")} {
  try {
    if (hal::may_exist(file_)) place_ = json::read<Place>(json::Value::parse(hal::read_file(file_, 4096)));
  } catch (const std::exception& error) {
    log.warn(text::escaped(
        fmt::format("cannot use {} ({}), so every record will be published again", file_.string(), error.what())));
  }
}

void Cursor::aim_at(const std::string& cabinet, const std::string& host, const std::string& topic) {
  if (place_.cabinet == cabinet && place_.host == host && place_.topic == topic) return;
  place_ = {cabinet, host, topic};
  save();
}

void Cursor::move(Mark Place::*which, Mark mark) {
  if (std::exchange(place_.*which, mark) != mark) save();
}

// A save that a later one has overtaken is skipped, so that a slow card does not fall ever further behind.
void Cursor::save() {
  disk_->run([this, file = file_, content = json::write(place_).line() + '\n', latest = latest_save_,
              number = ++*latest_save_]() -> Task {
    if (number != *latest) return [] {};
    try {
      hal::replace_file_durably(file, content);
      return [this] { failures_.report_recovery("the gateway can save its place in the records again"); };
    } catch (const hal::Error& error) {
      return [this, why = text::escaped(error.what())] {
        failures_.report(why + "; after a restart, the gateway will publish some records again");
      };
    }
  });
}

}  // namespace sterild::gateway::mqtt
