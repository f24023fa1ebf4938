// Real daemons and gateways, Mosquitto, and `mosquitto_sub`.

#include <csignal>
#include <deque>
#include <numeric>
#include <random>

#include "tests/bench/live_daemon.hpp"
#include "tests/support/broker.hpp"
#include "tests/support/running_gateway.hpp"

namespace sterild::bench {
namespace {

using test::Broker;
using test::Subscriber;

constexpr const char* saves_seldom = "allow_anonymous true\nautosave_on_changes false\nautosave_interval 1800";

void await(const std::function<bool()>& condition, const std::string& what) {
  for (int tries_left = 10; !test::eventually(condition); --tries_left) {
    if (tries_left == 0) throw std::runtime_error{"gave up waiting for " + what};
  }
}

// A simulated cabinet with one display.
struct Member {
  Member() { boot(); }

  void boot() {
    daemon.emplace(test::Arguments{
        test::sterild, "--simulate", "--config", scratch.write("sterild.yaml", test::cabinet_yaml({})), "--socket",
        scratch.path("control"), "--remote-socket", scratch.path("remote"), "--state-dir", scratch.path("state")});
    await([this] { return daemon->err().find("listening on") != std::string::npos; }, "a daemon");
    topic = "sterild/" + call("info")["id"].get<std::string>();
    call("history");  // a query waits for the records to be made
  }
  void join(const Broker& broker) { gateway.emplace(scratch.path("remote"), broker.address()); }
  Json call(const std::string& method, const Json& params = Json::object()) const {
    return as_json(client::Client{scratch.path("control")}.call(method, json::Value::parse(params.dump())));
  }
  [[nodiscard]] std::vector<std::int64_t> ids(const std::string& method, const std::string& list) const {
    std::vector<std::int64_t> all;
    const auto page = call(method, {{"after", 0}, {"limit", 1000}});
    for (const auto& record : page[list]) all.push_back(record["id"]);
    return all;
  }

  test::Scratch scratch;
  std::optional<test::Process> daemon;
  std::optional<test::RunningGateway> gateway;
  std::string topic;
};

void time_statuses(const std::string& settings, std::string_view name) {
  const Broker broker{settings};
  Subscriber heard{broker, Subscriber::Route::tcp};
  LiveDaemon daemon;
  const test::RunningGateway gateway{daemon.remote_socket(), broker.address()};
  const auto topic = "sterild/" + daemon.call("info")["id"].get<std::string>() + "/status";
  await([&] { return !heard.last(topic).empty(); }, "a status");
  const auto& door = *daemon.settings.wiring.door();
  Samples measured;
  for (int trial = 0; trial < 300; ++trial) {
    const bool opens = trial % 2 == 0;
    std::this_thread::sleep_for(100ms + 1ms * (trial % 7));
    const auto moved_at = std::chrono::system_clock::now();
    daemon.chip().drive(door.pin, opens ? !door.active : door.active);
    await([&] { return Json::parse(heard.last(topic))["door"] == (opens ? "open" : "closed"); }, "the door");
    measured.add(heard.all(topic).back().at - moved_at);
  }
  measured.print(name);
}

void catch_up(std::size_t count, const std::string& settings, std::string_view name) {
  Member member;
  member.daemon->signal(SIGTERM);
  member.daemon->wait();
  const auto filled = test::run({"sqlite3", member.scratch.path("state/simulated-records.db"),
                                 fmt::format(R"(
    WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {})
    INSERT INTO cycles (key, label, started_by, started_at, clock_synchronised, set_ms, exposed_ms, pauses, lightings, relay_ms, outcome)
    SELECT n, 'tray ' || n, 'button', 1700000000000 + n * 900000, 1, 600000, 600000, 0, 1, 600000, 'completed' FROM numbers)",
                                             count)});
  if (filled.code != 0) throw std::runtime_error{filled.err};
  member.boot();

  const Broker broker{settings};
  Subscriber heard{broker, Subscriber::Route::tcp};
  const auto began = now();
  member.join(broker);
  await([&] { return heard.all(member.topic + "/cycle").size() >= count; }, "the records");
  const auto took = now() - began;
  std::vector<std::int64_t> ids(count);
  std::iota(ids.begin(), ids.end(), 1);
  if (heard.ids(member.topic + "/cycle") != ids) throw std::runtime_error{"the records did not all arrive in order"};
  fmt::print("  {:54}{:6}{:11.2f}{:11}{:11}\n", name, count, in_ms(took) / 1000,
             test::status_field(member.gateway->process->proc("status"), "VmHWM"),
             test::status_field(member.daemon->proc("status"), "VmHWM"));
}

// Every second, each idle cabinet begins a cycle of 1 to 3 s, and two gateways are killed.
void survive_kills(std::size_t size, int seconds) {
  Broker broker;
  Subscriber heard{broker, Subscriber::Route::tcp};
  std::deque<Member> fleet(size);
  for (auto& member : fleet) member.join(broker);
  std::minstd_rand random{std::random_device{}()};
  int gateway_kills = 0;
  int broker_kills = 0;
  for (int second = 1; second <= seconds; ++second) {
    const auto began = now();
    for (auto& member : fleet) {
      const auto state = member.call("status")["state"];
      if (state == "idle" || state == "done")
        member.call("start", {{"duration", fmt::format("{}s", 1 + (random() % 3))}});
    }
    std::this_thread::sleep_until(began + 1ms * (random() % 1000));
    for (int each = 0; each < 2; ++each, ++gateway_kills) fleet[random() % size].gateway->start();
    if (second % 15 == 7) broker.process.reset(), ++broker_kills;
    if (second % 15 == 10) broker.start();
    std::this_thread::sleep_until(began + 1s);
  }

  std::size_t records = 0;
  std::size_t messages = 0;
  for (const auto& member : fleet) {
    await([&] { return !member.call("status")["outcome"].is_null(); }, "the last cycle");
    for (const auto& [method, list, name] :
         {std::tuple{"history", "cycles", "/cycle"}, {"events", "events", "/event"}}) {
      const auto ids = member.ids(method, list);
      const auto topic = member.topic + name;
      if (!ids.empty()) await([&] { return std::ranges::count(heard.ids(topic), ids.back()) == 1; }, topic);
      if (heard.ids(topic) != ids) throw std::runtime_error{topic + " lost a record, or their order"};
      records += ids.size();
      messages += heard.all(topic).size();
    }
  }
  fmt::print(
      "\n{} cabinets, {} kills of the broker and {} of gateways: all {} records arrived in order, with {} duplicates\n",
      size, broker_kills, gateway_kills, records, messages - records);
}

// A PUBLISH at QoS 1 has 8 bytes beside its topic and payload.
void count_traffic() {
  const Broker broker{saves_seldom};
  Subscriber heard{broker};
  Member member;
  member.join(broker);
  std::array<std::size_t, 2> before{};
  const auto print_since = [&](std::string_view name) {
    std::this_thread::sleep_for(3s);
    std::array<std::size_t, 2> total{};
    for (const auto* last : {"/availability", "/status", "/cycle", "/event"}) {
      const auto topic = member.topic + last;
      for (const auto& each : heard.all(topic)) ++total[0], total[1] += 8 + topic.size() + each.payload.size();
    }
    fmt::print("  {:54}{:9}{:11}\n", name, total[0] - before[0], total[1] - before[1]);
    before = total;
  };
  fmt::print("\n{:56}{:>9}{:>11}\n", "What a cabinet publishes", "messages", "bytes");
  print_since("As it connects");
  std::this_thread::sleep_for(57s);
  print_since("In a minute of rest");
  for (const auto length : {10s, 70s}) {
    member.call("sim.door", {{"state", "open"}});
    std::this_thread::sleep_for(500ms);
    member.call("sim.door", {{"state", "close"}});
    std::this_thread::sleep_for(500ms);
    member.call("start", {{"duration", fmt::format("{}s", length.count())}});
    std::this_thread::sleep_for(length);
    print_since(fmt::format("For the door, and a cycle of {} s", length.count()));
  }
}

}  // namespace

void measure_mqtt() {
  Samples::print_heading("Door edge to its status at an MQTT subscriber");
  time_statuses(saves_seldom, "with a broker that saves seldom");
  time_statuses(Broker::open_to_all, "with one that saves each message");
  fmt::print("\n{:55}{:>7}{:>11}{:>22}\n", "Catching up", "records", "s", "gateway, daemon KiB");
  for (const std::size_t count : {1000U, 10000U}) catch_up(count, saves_seldom, "with a broker that saves seldom");
  catch_up(10000, Broker::open_to_all, "with one that saves each message");
  count_traffic();
}

void measure_fleet() { survive_kills(50, 90); }

}  // namespace sterild::bench
