// The real gateway, before a daemon whose pins can be timed.

#include <deque>

#include "daemon/client/subscription.hpp"
#include "tests/bench/live_daemon.hpp"
#include "tests/support/running_gateway.hpp"

namespace sterild::bench {
namespace {

using test::HttpConnection;
using test::RunningGateway;

constexpr int gateway_trials = 300;
constexpr std::size_t open_streams = 20;

void print_memory(const RunningGateway& web, std::string_view when) {
  fmt::print("  {:54}{:17.1f} MB\n", when,
             static_cast<double>(test::status_field(web.process->proc("status"), "VmRSS")) * 1024 / 1e6);
}

// From the door's edge until the last of the clients has the event, and until a subscriber of the socket has it.
void time_events(LiveDaemon& daemon, std::deque<HttpConnection>& streams) {
  client::Subscription direct{daemon.socket()};
  const auto& door = *daemon.settings.wiring.door();
  Samples measured;
  Samples bare;
  for (int trial = 0; trial < gateway_trials; ++trial) {
    const bool opens = trial % 2 == 0;
    std::this_thread::sleep_for(20ms + 1ms * (trial % 7));
    const auto moved_at = now();
    daemon.chip().drive(door.pin, opens ? !door.active : door.active);
    while ((direct.next()->door == cycle::Door::open) != opens) continue;
    bare.add(now() - moved_at);
    for (auto& stream : streams) {
      while (stream.read_event().value().find(opens ? R"("door":"open")" : R"("door":"closed")") == std::string::npos)
        continue;
    }
    measured.add(now() - moved_at);
  }
  measured.print("Door edge to its event at the last of 20 streams");
  bare.print("  to a subscriber of the control socket");
}

// Each request is on a new connection.
void time_stops(LiveDaemon& daemon, const RunningGateway& web, const std::string& token,
                std::deque<HttpConnection>& streams) {
  Samples measured;
  Samples bare;
  for (int trial = 0; trial < 2 * gateway_trials; ++trial) {
    const auto writes = daemon.relay.writes();
    daemon.call("start");
    daemon.relay.await(writes + 1);
    std::this_thread::sleep_for(10ms + 1ms * (trial % 7));
    const bool by_http = trial % 2 == 0;
    const auto asked_at = now();
    by_http ? void(web.post(token, R"({"jsonrpc":"2.0","id":1,"method":"stop"})")) : void(daemon.call("stop"));
    (by_http ? measured : bare).add(daemon.relay.await(writes + 2) - asked_at);
    for (auto& stream : streams) {
      while (stream.read_event().value().find(R"("state":"idle")") == std::string::npos) continue;
    }
  }
  measured.print("`stop` by HTTP to the relay write, beside 20 streams");
  bare.print("  by the control socket");
}

// Every file of the page is loaded at first, with a session, a status, the programs and a page of the history.
std::size_t first_load(const RunningGateway& web, const std::string& token) {
  std::size_t bytes = 0;
  const auto add = [&](const test::HttpAnswer& answer) {
    if (answer.status != 200) throw std::runtime_error{"a part of the page was refused: " + answer.body};
    bytes += answer.body.size();
    for (const auto& [name, value] : answer.headers) bytes += name.size() + value.size() + 4;
  };
  for (const auto& file : std::filesystem::directory_iterator{STERILD_SOURCE_DIR "/daemon/gateway/page"}) {
    if (file.path().filename() != "types.js" && file.path().extension() != ".ts")
      add(web.get("/" + file.path().filename().string(), token));
  }
  for (const auto* path : {"/phrases.js", "/session"}) add(web.get(path, token));
  for (const std::string call : {R"("status")", R"("info")", R"("programs")", R"("history","params":{"limit":20})"})
    add(web.post(token, R"({"jsonrpc":"2.0","id":1,"method":)" + call + "}"));
  return bytes;
}

}  // namespace

void measure_gateway() {
  LiveDaemon daemon;
  const RunningGateway web{daemon.remote_socket()};
  const auto token = web.bearer("bench", "operate");
  Samples::print_heading("The gateway");
  std::this_thread::sleep_for(2s);
  print_memory(web, "Resident, idle");

  std::deque<HttpConnection> streams;
  while (streams.size() < open_streams) streams.push_back(web.open_stream(token));
  time_events(daemon, streams);
  time_stops(daemon, web, token, streams);
  fmt::print("  {:54}{:17.1f} kB\n", "The page's first load, with headers",
             static_cast<double>(first_load(web, token)) / 1000);
  print_memory(web, "Resident, after all that");
}

}  // namespace sterild::bench
