#include "daemon/gateway/gateway.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <grp.h>
#include <pwd.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/gateway/daemon_routes.hpp"
#include "daemon/gateway/http_server.hpp"
#include "daemon/gateway/mqtt/bridge.hpp"
#include "daemon/gateway/notify/notifier.hpp"
#include "daemon/gateway/site.hpp"
#include "daemon/loop/asio_loop.hpp"
#include "daemon/loop/signals.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::gateway {
namespace {

constexpr const char* url_file = "url";

bool become(uid_t user, gid_t group) {
  passwd entry{};
  passwd* found = nullptr;
  std::array<char, 4096> buffer{};
  ::getpwuid_r(user, &entry, buffer.data(), buffer.size(), &found);
  const int groups = found != nullptr ? ::initgroups(entry.pw_name, group) : ::setgroups(0, nullptr);
  return groups == 0 && ::setgid(group) == 0 && ::setuid(user) == 0;
}

}  // namespace

void run_gateway(const Config& config, const std::filesystem::path& socket, const std::filesystem::path& state_dir,
                 const hal::FileDescriptor& stop_signal, Log& log) {
  const hal::FileDescriptor lock{
      ::open((state_dir / "lock").c_str(), O_RDONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR)};
  if (lock && ::flock(lock.get(), LOCK_EX | LOCK_NB) < 0)
    throw hal::Error{
        fmt::format("another gateway is using {}; stop it, or choose another with --state-dir", state_dir.string())};
  std::error_code ignored;
  std::filesystem::remove(state_dir / url_file, ignored);

  AsioLoop loop;
  const auto stop_watch = loop.watch(stop_signal.get(), [&] { drain_signals(stop_signal), loop.stop(); });
  const Tokens tokens{state_dir, loop.clock()};
  Uplink uplink{loop, socket};
  StatusFeed feed{loop, socket, log};
  std::optional<mqtt::Bridge> bridge;
  if (config.mqtt) {
    bridge.emplace(*config.mqtt, state_dir, feed, uplink, loop, log);
    log.info(
        fmt::format("sterild-gateway {} will publish to the broker at {}", STERILD_VERSION, config.mqtt->broker()));
  }
  std::optional<notify::Notifier> notifier;
  if (!config.notify.empty()) notifier.emplace(config.notify, socket, state_dir, config.page(), feed, loop, log);
  if (!config.web) return loop.run();

  auto web = *config.web;
  auto listener = listen_on(web.listen);
  web.listen = own_address(listener.get());  // with port 0, the kernel has chosen one
  try {
    hal::write_file(state_dir / url_file, web.url());
  } catch (const hal::Error& error) {  // a full disk must not keep `stop` out of reach
    log.warn(error.what());
  }
  const auto health = [&] {
    Site::Health found;
    if (bridge)
      found.metrics = flag_metric("sterild_mqtt_connected", "Whether the gateway is connected to its broker.",
                                  bridge->is_connected());
    if (!notifier) return found;
    found.warnings = notifier->warnings();
    found.metrics +=
        flag_metric("sterild_notify_ok", "Whether every target takes its notifications.", found.warnings.empty());
    return found;
  };
  Site site{web, tokens, feed, uplink, loop, log, health};
  const HttpServer server{loop, std::move(listener), web.tls, std::bind_front(&Site::serve, &site)};
  log.info(fmt::format("sterild-gateway {} listening on {}; the page is at {}/", STERILD_VERSION, web.listen.text(),
                       web.url()));
  loop.run();
  std::filesystem::remove(state_dir / url_file, ignored);
}

std::optional<std::string> url_of_running(const std::filesystem::path& state_dir) try {
  auto url = hal::read_file(state_dir / url_file, 1024);
  return url.starts_with("http") && text::is_printable(url) ? std::optional{url} : std::nullopt;
} catch (const hal::Error& /*none is running*/) {
  return std::nullopt;
}

void enter_state_dir(const std::filesystem::path& state_dir) {
  ::umask(S_IRWXG | S_IRWXO);
  std::error_code error;
  std::filesystem::create_directories(state_dir, error);
  struct stat owner {};
  const bool is_usable = !error && ::stat(state_dir.c_str(), &owner) == 0 &&
                         (::geteuid() != 0 || owner.st_uid == 0 || become(owner.st_uid, owner.st_gid)) &&
                         ::access(state_dir.c_str(), R_OK | X_OK) == 0;
  if (is_usable) return;
  const int error_number = error ? error.value() : errno;
  throw hal::failure(error_number, "use the state directory " + state_dir.string(),
                     "use sudo, or choose another with --state-dir");
}

}  // namespace sterild::gateway
