// The real gateway, before a daemon whose pins can be timed.

#include <deque>
#include <numeric>

#include "daemon/client/subscription.hpp"
#include "tests/bench/live_daemon.hpp"
#include "tests/support/browser.hpp"
#include "tests/support/receiver.hpp"
#include "tests/support/running_gateway.hpp"

namespace sterild::bench {
namespace {

using test::HttpConnection;
using test::RunningGateway;

constexpr int gateway_trials = 300;
constexpr std::size_t open_streams = 20;
constexpr std::size_t open_windows = 12;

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

// What Chromium has received since it last forgot, with the headers.
std::vector<double> kilobytes_of(test::Browser& browser, const std::string& part_of_address) {
  return browser.evaluate("performance.getEntries().filter((each) => each.transferSize && each.name.includes('" +
                          part_of_address + "')).map((each) => each.transferSize / 1000)");
}

// From the press of STOP, by the browser's own clock, while all the windows follow a cycle.
void time_page(LiveDaemon& daemon, const RunningGateway& web) {
  test::Browser browser;
  browser.pair(web.first_line_of({"pair", "bench's browser"}));
  browser.await("#tab", "#");
  const auto parts = kilobytes_of(browser, "http");
  fmt::print("  {:54}{:17.1f} kB\n", "The page's first load, compressed, with headers",
             std::accumulate(parts.begin(), parts.end(), 0.0));

  for (std::size_t count = 1; count < open_windows; ++count) {
    browser.add_window();
    browser.open(web.url);
    browser.await("#tab", "#");
  }
  browser.evaluate(
      "void addEventListener('click', () => (window.pressedAt = performance.timeOrigin + performance.now()), true)");
  Samples measured;
  for (int trial = 0; trial < gateway_trials / 5; ++trial) {
    const auto writes = daemon.relay.writes();
    daemon.call("start");
    browser.await("#state", "UV-C IS ON");
    std::this_thread::sleep_for(300ms + 37ms * (trial % 7));
    browser.click("#stop");
    const auto since_write = now() - daemon.relay.await(writes + 2);
    const auto written_at = std::chrono::system_clock::now().time_since_epoch() - since_write;
    measured.add(std::chrono::round<Duration>(written_at - 1ms * browser.evaluate("pressedAt").get<double>()));
    browser.await("#state", "NOT FINISHED");
  }
  measured.print("STOP to the relay write, with 12 windows open");
}

// The displays are those of the simulator's settings, during a countdown.
void weigh_mirror() {
  const test::Scratch scratch;
  const auto socket = scratch.path("control.sock");
  const std::string settings = STERILD_SOURCE_DIR "/config/simulator.yaml";
  const test::Process daemon{{test::sterild, "--simulate", "--config", settings, "--socket", socket, "--remote-socket",
                              scratch.path("remote.sock"), "--state-dir", scratch.path("state")}};
  const RunningGateway web{scratch.path("remote.sock")};
  test::Browser browser;
  browser.pair(web.first_line_of({"pair", "bench"}));
  browser.await("#state", "Ready");
  test::run({test::sterilctl, "--socket", socket, "start", "--duration", "5m"});
  browser.await("#state", "UV-C IS ON");
  std::this_thread::sleep_for(5s);  // for the touch screen to start
  browser.click("[data-tab=displays]");
  std::this_thread::sleep_for(20s);
  const auto sizes = kilobytes_of(browser, "/mirror?");
  fmt::print("  {:54}{:17.1f} kB\n", "The display mirror, at first", sizes.at(0));
  fmt::print("  {:54}{:17.1f} kB\n", "  its largest refresh", *std::max_element(sizes.begin() + 1, sizes.end()));
}

// From the relay's write at a cycle's end until the receiver has checked the post.
void time_notices(LiveDaemon& daemon) {
  const test::Receiver receiver;
  const RunningGateway web{daemon.remote_socket(), "", receiver.target("when: unfinished")};
  std::this_thread::sleep_for(2s);
  Samples measured;
  for (std::size_t trial = 0; trial < gateway_trials / 3; ++trial) {
    const auto writes = daemon.relay.writes();
    daemon.call("start");
    daemon.relay.await(writes + 1);
    std::this_thread::sleep_for(50ms);
    daemon.call("stop");
    const auto ended_at = daemon.relay.await(writes + 2);
    std::this_thread::sleep_for(200ms);
    if (!test::eventually([&] { return receiver.posts().size() > trial; })) throw std::runtime_error{"no post came"};
    measured.add(Instant{1us * receiver.posts()[trial]["at_us"].get<std::int64_t>()} - ended_at);
  }
  measured.print("A cycle's end to a webhook's receiver");
  print_memory(web, "Resident, with one target");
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
  streams.clear();
  time_page(daemon, web);
  print_memory(web, "Resident, after all that");
  weigh_mirror();
  time_notices(daemon);
}

}  // namespace sterild::bench
