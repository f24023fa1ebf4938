#include "daemon/gateway/connections.hpp"
#include "daemon/gateway/event_streams.hpp"
#include "daemon/gateway/gate.hpp"
#include "daemon/gateway/uplink.hpp"
#include "daemon/records/database.hpp"
#include "displays/text/unicode.hpp"
#include "tests/system/gateway_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

struct Gateway : GatewayFixture {
  void SetUp() override {
    boot_both();
    token = web->bearer("Ana <b>", "operate");
  }
  [[nodiscard]] std::string call(const std::string& method, const std::string& params = "{}") const {
    return verdict_in(web->post(token, request(method, params)).body);
  }
  // Presses the button on a link's page.
  [[nodiscard]] HttpAnswer press(const std::string& path) const {
    return HttpConnection{web->port}.send(http_request("POST", path)).read_answer();
  }
  // Reads on until an event has the text. False if the stream ends first.
  static bool brings(HttpConnection& stream, const std::string& text) {
    auto event = stream.read_event();
    for (int left = 500; event && event->find(text) == std::string::npos && left > 0; --left)
      event = stream.read_event();
    return event && event->find(text) != std::string::npos;
  }
  // The kernel dates a request, so no fake clock can age it.
  static void let_pass(Duration time) {
    const auto then = Instant::clock::now() + time;
    EXPECT_TRUE(eventually([&] { return Instant::clock::now() > then; }));
  }
  void add_records(int count) {
    json({"start", "--duration", "1s", "--label", "=1+\"ж\"", "--wait"});
    records::Database{scratch.path("state/simulated-records.db")}.script(
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < " + std::to_string(count - 1) +
        ") INSERT INTO cycles (key, label, started_by, started_at, clock_synchronised, lamp_ms, exposed_ms, pauses, "
        "lightings, relay_ms, outcome)"
        " SELECT 'k' || i, label, started_by, started_at, 1, 0, i, 0, 1, i, 'stopped' FROM n, cycles WHERE id = 1");
  }

  std::string token;
};

TEST_F(Gateway, LetsNobodyInWithoutACredential) {
  for (const auto* path :
       {"/", "/events", "/metrics", "/session", "/report?cycle=1", "/history.csv", "/pair", "/other"})
    EXPECT_EQ(web->get(path).status, 401) << path;
  for (const auto* wrong :
       {"", "Authorization: Bearer \r\n", "Authorization: Bearer x\r\n", "Authorization: Basic YTph\r\n"})
    EXPECT_EQ(web->post(wrong, request("status")).status, 401) << wrong;
  EXPECT_EQ(web->get("/other", token).status, 404);
  EXPECT_EQ(web->get("/rpc", token).status, 405);

  const auto secret = token.substr(token.rfind(' ') + 1, 40);
  for (const auto& file : std::filesystem::directory_iterator{web->scratch.path("state")})
    EXPECT_THAT(read_file(file.path()), Not(HasSubstr(secret)));
  EXPECT_THAT(web->process->err(), Not(HasSubstr(secret)));
}

TEST_F(Gateway, RunsAnArmedCycleUnderItsTokensName) {
  EXPECT_EQ(call("start"), "not_armed");
  json({"arm"});
  EXPECT_EQ(
      verdict_in(
          web->post(token, R"({"jsonrpc":"2.0","id":1,"method":"start","by":{"means":"mqtt","name":"Bo"}})").body),
      "accepted");
  ASSERT_TRUE(reaches("running"));
  EXPECT_EQ(web->post(token, R"({"jsonrpc":"2.0","method":"stop"})").status, 204);
  EXPECT_FALSE(lamp());
  const auto record = json({"history"})["cycles"][0];
  EXPECT_EQ(record["started_by"], "web");
  EXPECT_EQ(record["user"], "Ana <b>");
}

TEST_F(Gateway, AViewTokenCannotActAndNoTokenCanDoWhatNeedsTheCabinet) {
  const auto viewer = web->bearer("wall", "view");
  light();
  for (const auto* method : {"stop", "pause", "start", "resume", "sim.door", "ack", "arm"})
    EXPECT_EQ(web->post(viewer, request(method)).status, 403) << method;
  for (const auto* method : {"ack", "arm", "press", "reload", "subscribe"})
    EXPECT_EQ(web->post(token, request(method)).status, 403) << method;
  EXPECT_EQ(Json::parse(web->post(viewer, request("status")).body)["result"]["state"], "running");
}

TEST_F(Gateway, ALinkPairsOneBrowserOnceAndAPreviewDoesNotUseItUp) {
  const auto path = web->first_line_of({"pair", "phone"}).substr(web->url.size());
  EXPECT_EQ(web->get("/session", "Authorization: Bearer " + path.substr(path.find('=') + 1) + "\r\n").status, 401);
  const auto preview = web->get(path);
  EXPECT_EQ(preview.status, 200);
  EXPECT_FALSE(preview.headers.contains("set-cookie"));
  auto paired = press(path);
  EXPECT_EQ(paired.status, 303);
  const auto cookie = paired.headers["set-cookie"];
  EXPECT_THAT(cookie, AllOf(HasSubstr("; HttpOnly"), HasSubstr("; SameSite=Lax"), Not(HasSubstr("Secure"))));
  const auto header = "Cookie: " + cookie.substr(0, cookie.find(';')) + "\r\n";
  EXPECT_EQ(press(path).status, 401);
  EXPECT_THAT(web->get(path, header).body, HasSubstr("has expired, or has been used"));

  web->port = 0;
  web->start();
  const auto session = Json::parse(web->get("/session", header).body);
  EXPECT_EQ(session["name"], "phone") << "on another port";
  EXPECT_EQ(session["role"], "operate");
  EXPECT_THAT(web->get("/", header).headers["content-security-policy"],
              AllOf(HasSubstr("default-src 'none'"), Not(HasSubstr("unsafe"))));
}

TEST_F(Gateway, FindsItsCookieAmongOthersHoweverOddAndTakesTheReleasedName) {
  const auto secret = token.substr(token.rfind(' ') + 1, 40);
  for (const std::string others :
       {R"(prefs={"theme":"dark"})", "list=a,b", "a b; =; ;", "sterild_0badc0de=gone", "x=\""}) {
    for (const auto* name : {"sterild_12345678=", "sterild_8080="})
      EXPECT_EQ(web->get("/session", fmt::format("Cookie: {}; {}{}\r\n", others, name, secret)).status, 200) << others;
  }
}

TEST_F(Gateway, ABrowserIsRefusedInItsOwnLanguageAndNeverInJson) {
  const std::string browser = "Accept: text/html,*/*;q=0.8\r\nAccept-Language: de, ru;q=0.7\r\n";
  daemon.reset();
  for (const auto& [path, headers, status] : {std::tuple<std::string, std::string, int>{"/report?cycle=1", "", 401},
                                              {"/", "Host: <b>.example\r\n", 403},
                                              {"/<b>", token, 404},
                                              {"/rpc", token, 405},
                                              {"/history.csv", token, 503},
                                              {"/report?cycle=1", token, 503}}) {
    const auto answer = web->get(path, browser + headers);
    EXPECT_EQ(answer.status, status) << path;
    EXPECT_THAT(answer.body, AllOf(HasSubstr("<html lang=\"ru\">"), Not(HasSubstr("<b>")))) << path;
    EXPECT_THAT(web->get(path, headers).body, StartsWith("{")) << "a program still gets JSON";
  }
}

TEST_F(Gateway, LivesAtThePublicAddressThatItIsGiven) {
  web->start("url: 'https://Lab.example:8443/cabinet1'");
  const auto link = web->first_line_of({"pair", "phone"});
  ASSERT_THAT(link, StartsWith("https://lab.example:8443/cabinet1/pair?code="));
  EXPECT_THAT(press(link.substr(link.find("/cabinet1"))).headers["set-cookie"], HasSubstr("; Secure"));
  EXPECT_EQ(web->get("/cabinet1").headers["location"], "/cabinet1/");
  for (const auto* path : {"/cabinet1/session", "/session"}) EXPECT_EQ(web->get(path, token).status, 200) << path;
  // Debian's nginx leaves the port out of the Host, and a bare proxy_pass puts its own there.
  for (const std::string host : {"Host: lab.example\r\n", "Host: 127.0.0.1:8080\r\n"}) {
    EXPECT_EQ(web->post(token + host + "Origin: https://lab.example:8443\r\n", request("stop")).status, 200);
    EXPECT_EQ(
        web->post(token + host + "Origin: https://lab.example:9\r\nSec-Fetch-Site: same-site\r\n", request("stop"))
            .status,
        403);
  }
  web->start("hosts: cabinet.example");
  EXPECT_THAT(web->first_line_of({"pair", "other"}), StartsWith("http://cabinet.example:"));
}

TEST_F(Gateway, TheQrCodeReadsAsTheLink) {
  std::istringstream lines{run(web->command({"pair", "phone"})).out};
  std::string link;
  std::getline(lines, link);
  std::string dots;
  int rows = 0;
  for (std::string line; std::getline(lines, line); rows += 2) {
    const auto cells = text::decode(line).value();
    for (const auto light_half : {U'▀', U'▄'}) {
      std::string row;
      for (const auto cell : cells) row.append(4, cell == U'█' || cell == light_half ? '0' : '1');
      for (int copy = 0; copy < 4; ++copy) dots += row + '\n';
    }
  }
  const auto picture =
      scratch.write("qr.pbm", "P1 " + std::to_string(dots.find('\n')) + " " + std::to_string(4 * rows) + "\n" + dots);
  EXPECT_EQ(run({"zbarimg", "--quiet", "--raw", "--nodbus", picture}).out, link + "\n");
}

TEST_F(Gateway, RefusesOtherHostsOriginsAndTypes) {
  web->start("hosts: [Cabinet.example]");
  const auto status_with = [&](const std::string& headers) {
    return web->post(token + headers, request("status")).status;
  };
  EXPECT_EQ(status_with("Host: cabinet.EXAMPLE:8080\r\nOrigin: http://cabinet.example:8080\r\n"), 200);
  EXPECT_EQ(status_with("Host: rebound.example\r\nOrigin: http://rebound.example\r\n"), 403);
  for (const std::string origin :
       {"null", "http://other.example", "http://localhost:81", "http://localhost.other.example"})
    EXPECT_EQ(status_with("Origin: " + origin + "\r\n"), 403) << origin;
  const auto form = http_request("POST", "/rpc", token + "Content-Type: text/plain\r\n", request("stop"));
  EXPECT_EQ(HttpConnection{web->port}.send(form).read_answer().status, 415);
  for (const auto* body : {"", "{", "[]", "{}", "\xFF"}) EXPECT_EQ(web->post(token, body).status, 400) << body;
}

TEST_F(Gateway, LimitsFailedAttemptsButNotARightToken) {
  for (int attempt = 0; attempt < gateway::Gate::most_failures; ++attempt)
    EXPECT_EQ(web->get("/pair?code=x").status, 401);
  EXPECT_EQ(web->get("/session", "Authorization: Bearer x\r\n").status, 429);
  EXPECT_EQ(call("stop"), "accepted");
}

TEST_F(Gateway, RevokingATokenEndsItsStreamsAndNoOthers) {
  auto kept = web->open_stream(web->bearer("wall", "view"));
  auto revoked = web->open_stream(token);
  EXPECT_EQ(run(web->command({"token", "revoke", "Ana <b>"})).code, 0);
  EXPECT_EQ(call("status"), "no_credential");
  EXPECT_TRUE(eventually([&] { return !revoked.read_event(); }));
  light();
  EXPECT_TRUE(brings(kept, R"("state":"running")"));
}

TEST_F(Gateway, SaysThatTheStateIsUnknownWhileTheDaemonHangsOrIsGone) {
  auto stream = web->open_stream(token);
  ASSERT_TRUE(brings(stream, R"("state":"idle")"));
  daemon->signal(SIGSTOP);
  EXPECT_TRUE(brings(stream, "event: away"));
  auto later = web->open_stream(token);
  EXPECT_THAT(later.read_event().value(), HasSubstr(R"("state":"unknown","lamp":null)"));
  daemon->signal(SIGCONT);
  EXPECT_TRUE(brings(stream, R"("state":"idle")"));

  daemon.reset();
  EXPECT_TRUE(brings(stream, "event: away"));
  EXPECT_EQ(web->post(token, request("status")).status, 503);
  EXPECT_THAT(web->get("/metrics", token).body, testing::EndsWith("\nsterild_up 0\n"));
  boot_remote();
  EXPECT_TRUE(brings(stream, R"("state":"idle")"));
  EXPECT_THAT(web->get("/metrics", token).body,
              AllOf(HasSubstr("\nsterild_up 1\n"), HasSubstr("\nsterild_lamp_on 0\n")));
}

TEST_F(Gateway, AStartThatWaitedThroughItsStallLightsNothingEvenWithFreshBytesBehindIt) {
  json({"arm"});
  for (const auto& more : {std::string{}, RunningGateway::rpc_request(token, request("status"))}) {
    web->process->signal(SIGSTOP);
    HttpConnection client{web->port};
    client.send(RunningGateway::rpc_request(token, request("start")));
    let_pass(gateway::Uplink::longest_wait_for_light + 50ms);
    client.send(more);
    web->process->signal(SIGCONT);
    EXPECT_EQ(verdict_in(client.read_answer().body), "stale");
  }
  EXPECT_EQ(json({"sim", "show"})["relay"]["starts"], 0);
}

TEST_F(Gateway, AStartThatWaitedBehindAnotherRequestIsDatedByThatOne) {
  json({"arm"});
  HttpConnection client{web->port};
  client.send(RunningGateway::rpc_request(token, request("sim.press", R"({"button":"program","hold":"1500ms"})")) +
              RunningGateway::rpc_request(token, request("start")));
  let_pass(1200ms);
  client.send(RunningGateway::rpc_request(token, request("status"))).read_answer();
  EXPECT_EQ(verdict_in(client.read_answer().body), "stale");
}

TEST_F(Gateway, AStartThatAStopOrTheDoorOvertakesLightsNothing) {
  daemon.reset();
  boot_remote({"remote: {start: always}"});
  auto stream = web->open_stream(token);
  const std::vector<std::function<void()>> changes{[&] { json({"stop"}); },
                                                   [&] {
                                                     json({"sim", "door", "open"}), json({"sim", "door", "close"});
                                                   }};
  for (const auto& change : changes) {
    ASSERT_TRUE(brings(stream, R"("epoch":)" + json({"status"})["epoch"].dump()));
    web->process->signal(SIGSTOP);
    HttpConnection client{web->port};
    client.send(RunningGateway::rpc_request(token, request("start")));
    let_pass(2 * gateway::StatusFeed::news_delay);
    change();
    web->process->signal(SIGCONT);
    EXPECT_EQ(verdict_in(client.read_answer().body), "stale");
  }
  EXPECT_EQ(json({"sim", "show"})["relay"]["starts"], 0);
}

TEST_F(Gateway, ASecondOneIsRefusedItsStateDirectory) {
  const auto config = scratch.write("second.yaml", "version: 1\nweb: {listen: 127.0.0.1:0}");
  EXPECT_THAT(run(web->command({"--config", config, "--socket", remote})).err, HasSubstr("another gateway"));
  EXPECT_THAT(web->first_line_of({"pair", "phone"}), StartsWith(web->url));
}

TEST_F(Gateway, RefusesWhatIsTooLarge) {
  EXPECT_EQ(HttpConnection{web->port}
                .send("POST /rpc HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999999999999\r\n\r\n")
                .read_answer()
                .status,
            413);
  const auto chunked = "POST /rpc HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n8000\r\n" +
                       std::string(0x8000, ' ') + "\r\n0\r\n\r\n";
  EXPECT_EQ(HttpConnection{web->port}.send(chunked).read_answer().status, 413);
  EXPECT_EQ(web->get("/session", token + "X: " + std::string(8192, 'x') + "\r\n").status, 431);
  EXPECT_EQ(call("status"), "accepted");
}

TEST_F(Gateway, StopGetsThroughUnreadStreamsAndACrowd) {
  light();
  std::deque<HttpConnection> streams;
  const auto viewer = web->bearer("wall", "view");
  while (streams.size() < 28) streams.push_back(web->open_stream(viewer));
  EXPECT_EQ(web->get("/events", viewer).status, 503);
  while (streams.size() < gateway::EventStreams::most) streams.push_back(web->open_stream(token));
  EXPECT_EQ(web->get("/events", token).status, 503);
  std::deque<HttpConnection> crowd;
  while (crowd.size() < 3 * gateway::Connections::most) crowd.emplace_back(web->port).send("GET / HT");
  // Each of these changes the epoch, so every stream gets events, until it has far more than its buffers hold.
  const RawClient local{socket};
  local.send(request("subscribe"));
  for (int events = 0; events < 400;) {
    local.send(request("disarm"));
    while (Json::parse(local.read_line()).contains("method")) ++events;
  }

  EXPECT_EQ(call("stop"), "accepted");
  EXPECT_FALSE(lamp());
  EXPECT_EQ(crowd.front().read_answer().status, 503);
  EXPECT_TRUE(eventually([&] { return !streams.front().read_event(); })) << "a stream that is far behind is ended";
  auto fresh = web->open_stream(token);
  EXPECT_TRUE(brings(fresh, R"("outcome":"stopped")"));
}

TEST_F(Gateway, GivesTheSameCsvAndReportAsSterilctl) {
  add_records(450);
  const auto csv = web->get("/history.csv", token);
  EXPECT_TRUE(csv.is_whole);
  EXPECT_EQ(std::ranges::count(csv.body, '\n'), 451);
  EXPECT_EQ(csv.body, ctl({"history", "--csv"}).out);
  EXPECT_EQ(web->get("/history.csv?outcome=completed&bom=1", token).body,
            ctl({"history", "--csv", "--bom", "--outcome", "completed"}).out);
  const auto undated = [](const std::string& page) { return page.substr(0, page.find("Made on")); };
  EXPECT_EQ(undated(web->get("/report?cycle=1", token).body), undated(ctl({"report", "1"}).out));

  for (const auto* path :
       {"/history.csv?snice=2030-01-01", "/history.csv?since=x", "/history.csv?outcome=x", "/report?cycle=1x"})
    EXPECT_EQ(web->get(path, token).status, 400) << path;
  EXPECT_EQ(web->get("/report?cycle=999", token).status, 404);
}

TEST_F(Gateway, ACsvThatIsCutShortDoesNotPassForAWholeOne) {
  add_records(20'000);
  const std::vector<std::function<void()>> cuts{[&] {
                                                  run(web->command({"token", "revoke", "reader"}));
                                                },
                                                [&] { daemon.reset(); }};
  for (const auto& cut : cuts) {
    HttpConnection download{web->port};
    ASSERT_EQ(download.send(http_request("GET", "/history.csv", web->bearer("reader", "view"))).read_head().status,
              200);
    cut();
    EXPECT_FALSE(download.read_chunks().is_whole);
  }
}

TEST_F(Gateway, ServesTlsFromFiles) {
  const auto make_pair = [&](const std::string& name) {
    return run({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj",
                "/CN=localhost", "-keyout", web->scratch.path(name + ".key"), "-out", web->scratch.path(name + ".pem")})
        .code;
  };
  ASSERT_EQ(make_pair("own") + make_pair("other"), 0);
  EXPECT_THAT(error_of([&] { web->start("tls: {certificate: own.pem, key: other.key}"); }), HasSubstr("its own key"));
  web->start("tls: {certificate: own.pem, key: own.key}");

  auto link = web->first_line_of({"pair", "phone"});
  ASSERT_THAT(link, StartsWith("https://127.0.0.1:"));
  link.replace(link.find("127.0.0.1"), 9, "localhost");
  const auto answer = run({"curl", "--silent", "--noproxy", "*", "--include", "--location", "--cookie", "", "--data",
                           "", "--cacert", web->scratch.path("own.pem"), link});
  EXPECT_THAT(answer.out, AllOf(HasSubstr("; Secure"), HasSubstr("200 OK")));

  // A gateway that spun on half a handshake would never go to sleep.
  HttpConnection slow{web->port};
  slow.send("\x16\x03");
  const auto sleeps = [&] { return status_field(web->process->proc("status"), "voluntary_ctxt_switches"); };
  const auto before = sleeps();
  EXPECT_TRUE(eventually([&] { return sleeps() > before + 50; }));
}

TEST_F(Gateway, LetsNobodyInByADamagedFileOfTokensAndLeavesItAlone) {
  const auto file = web->scratch.write("state/tokens.json", "{");
  EXPECT_EQ(web->post(token, request("status")).status, 503);
  EXPECT_THAT(run(web->command({"token", "add", "new", "--role", "view"})).err, HasSubstr("tokens.json"));
  EXPECT_EQ(read_file(file), "{");
}

}  // namespace
}  // namespace sterild::test
