#include "daemon/gateway/place_file.hpp"

#include <fmt/core.h>

#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::gateway {

void PlaceFile::load(const std::function<void(const json::Value&)>& take, std::string_view consequence) const try {
  if (hal::may_exist(file_)) take(json::Value::parse(hal::read_file(file_, std::size_t{1} << 20U)));
} catch (const std::exception& error) {
  log_.warn(text::escaped(fmt::format("cannot use {} ({}), so {}", file_.string(), error.what(), consequence)));
}

// A save that a later one has overtaken is skipped, so that a slow card does not fall ever further behind.
void PlaceFile::save(const json::Value& content) {
  disk_->run(
      [this, file = file_, line = content.line() + '\n', latest = latest_save_, number = ++*latest_save_]() -> Task {
        if (number != *latest) return [] {};
        try {
          hal::replace_file_durably(file, line);
          return [this] { failures_.report_recovery("the gateway can save its place in the records again"); };
        } catch (const hal::Error& error) {
          return [this, why = text::escaped(error.what())] {
            failures_.report(why + "; after a restart, the gateway will send some records again");
          };
        }
      });
}

}  // namespace sterild::gateway
